import { valueToJson } from '../json/value-to-json.js';
import { bindCall, type Input, objectBody } from '../operations/bind.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import { convertField } from '../operations/operation.js';
import { sentFields } from '../operations/result.js';
import { type FieldError, Problem, validationProblem } from '../problems/problem.js';
import { type Json, type JsonObject } from '../support/json.js';
import type { RpcCall } from '../xmlrpc/values.js';
import { keyOf, STORED } from './fields.js';
import type { Wish } from './record.js';

/** A valid request: what to send, and what to keep. */
export interface BoundWish extends Wish {
  key: string;
  call: RpcCall;
}

const NOTHING = new Map<string, never>();

export function inputOf(value: JsonObject): Input {
  return { pathValues: NOTHING, query: NOTHING, body: { value, losses: [] } };
}

/** Validates the route's fields and the ledger's labels together, or throws with every bad one. */
export function bindWish(spec: LedgerSpec, input: Input, maxNesting: number): BoundWish {
  const errors: FieldError[] = [];
  const body = objectBody(input);
  const labels: JsonObject = {};
  let rest = input;
  for (const [name, label] of spec.labels) {
    const given = Object.hasOwn(body, name) ? body[name] : input.query.get(name)?.join();
    if (given !== undefined) rest = without(rest, name);
    const value = isBlank(given)
      ? label.fallback
      : convertField(given!, label, { errors, nestingLeft: maxNesting });
    if (value !== undefined || given !== undefined) labels[name] = valueToJson(value ?? null, STORED);
  }

  let call: RpcCall;
  try {
    call = bindCall(spec.operation, rest, maxNesting);
  } catch (error) {
    const fieldErrors = error instanceof Problem && error.extras.errors;
    throw fieldErrors ? validationProblem([...fieldErrors, ...errors]) : error;
  }
  if (errors.length > 0) throw validationProblem(errors);
  const fields = sentFields(spec.operation, call, STORED);
  return { key: keyOf(spec, fields), call, fields, labels };
}

function isBlank(json: Json | undefined): boolean {
  return json === undefined || json === null || json === '';
}

function without({ pathValues, query, body }: Input, name: string): Input {
  const isOther = ([other]: [string, unknown]): boolean => other !== name;
  return {
    pathValues,
    query: query.has(name) ? new Map([...query].filter(isOther)) : query,
    body: body && {
      ...body,
      value: Object.fromEntries(Object.entries(body.value as JsonObject).filter(isOther)),
    },
  };
}

/** The key that a path such as /lineup/239.1.1.1/1234 names. */
export function keyInPath(spec: LedgerSpec, pathValues: Input['pathValues']): string {
  const conversion = { errors: [], nestingLeft: 0 };
  const fields: JsonObject = {};
  for (const field of spec.key) {
    // Brackets are how a playlist writes an IPv6 address.
    const text = pathValues.get(field.name)!.replace(/^\[([\da-f:.]+)\]$/i, '$1');
    fields[field.name] = valueToJson(convertField(text, field, conversion), STORED);
  }
  if (conversion.errors.length > 0) throw validationProblem(conversion.errors);
  return keyOf(spec, fields);
}
