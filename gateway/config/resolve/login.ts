import { jsonToValue } from '../../json/json-to-value.js';
import { matchesFault } from '../../operations/fault-rules.js';
import type { FieldError } from '../../problems/problem.js';
import { isObject, type Json, mapValues } from '../../support/json.js';
import { encodeRequest } from '../../upstream/wire/request-body.js';
import type { LoginSettings, UpstreamSettings } from '../../upstream/settings.js';
import type { LoginSection } from '../schema/login.js';

type LoginContext = Pick<UpstreamSettings, 'name' | 'user' | 'password' | 'dialect' | 'limits'>;

/**
 * Builds the login call from an upstream's `login` setting. If the setting is invalid, it throws an Error whose message
 * is meant for the user and quotes no value.
 */
export function resolveLogin(
  { call, params = [], expiredOn = [] }: LoginSection,
  upstream: LoginContext,
): LoginSettings {
  if (!call) throw new Error('Needs "call", the method that logs in.');
  const values = params.map((param, index) => {
    const errors: FieldError[] = [];
    const value = jsonToValue(fillIn(param, upstream), {}, '', {
      errors,
      nestingLeft: upstream.limits.nesting,
    });
    try {
      encodeRequest({ method: call, params: [value] }, upstream.dialect, upstream.name);
    } catch {
      throw new Error(`params[${index}] holds a value that the upstream's dialect cannot carry.`);
    }
    if (errors.length > 0) throw new Error(`params[${index}] holds a value that XML-RPC cannot carry.`);
    return value;
  });
  return {
    call,
    params: values,
    isExpiry: (fault) => expiredOn.some((rule) => matchesFault({ ...rule, status: 401 }, fault)),
  };
}

/** Replaces `{ from: user }` and `{ from: password }`, which let a profile log in with the upstream's credentials. */
function fillIn(json: Json, upstream: LoginContext): Json {
  if (Array.isArray(json)) return json.map((item) => fillIn(item, upstream));
  if (!isObject(json)) return json;
  if (Object.keys(json).length === 1 && (json.from === 'user' || json.from === 'password')) {
    const value = upstream[json.from];
    if (value === undefined) throw new Error(`Takes the upstream's ${json.from}, which is not set.`);
    return value;
  }
  return mapValues(json, (member) => fillIn(member, upstream));
}
