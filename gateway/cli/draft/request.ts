import type { UpstreamConfig } from '../../config/config.js';
import type { HelpParam } from '../../discovery/help.js';
import { PLAIN, TAGGED, valueToJson } from '../../json/value-to-json.js';
import { placeholdersOf } from '../../operations/route-path.js';
import type { ParamSettings } from '../../operations/schema/route.js';
import { isObject, type Json } from '../../support/json.js';
import { simplifyName } from '../../support/suggest.js';
import { isNested, type RpcValue, typeOf } from '../../xmlrpc/values.js';
import { type LoginPart, loginPartOf, unescapeLoginWord } from '../call/login-arguments.js';
import { reserveUniqueName, toCamelCase } from './names.js';
import { withComment } from './route-yaml.js';
import { inferSchema } from './schema.js';

/** An argument of the call or a value inside one, with the role that it gets in the route. */
interface ArgumentNode {
  value: RpcValue;
  /** The name from the method's help, or the struct member's name, or else a generated one such as "arg1". */
  name: string;
  description?: string | undefined;
  inner: ArgumentNode[];
  from?: LoginPart | undefined;
  placeholder?: string;
  /** Its own name, or that of a struct around it, suggests a secret. */
  hasSecretName: boolean;
  isSecret?: boolean;
}

const NAME_OF_SECRET = /pass(?:word|wd|phrase|code)?$|pwd$|^auth$|secret|token|api_?key|session|credential/i;
const NAME_OF_SECRET_STRUCT = /^auth$|secret|credential/i;

/**
 * Drafts the `params` of a route that makes this call. It also drafts a `send` template, unless the parameters are
 * simply sent in order.
 */
export function draftRequest(
  route: string,
  args: RpcValue[],
  helpParams: HelpParam[],
  config: UpstreamConfig,
): { params: ParamSettings[]; send: Json[] | undefined } {
  // If the help names fewer parameters than were given, its names cannot be matched to the arguments.
  const documented = helpParams.length >= args.length ? helpParams : [];
  const parts = args.map((value, index) => ({
    ...toPart(value, documented[index]?.name ?? `arg${index + 1}`),
    description: documented[index]?.description || undefined,
  }));
  const [verb, path] = route.split(/ +/) as [string, string];
  markLogin(parts.flatMap(leavesOf), config);
  markPlaceholders(parts, path);

  const { params, send } = layOut(parts, verb === 'GET', placeholdersOf(path));
  const isInOrder = send.length === params.length && send.every((item) => isObject(item) && '$param' in item);
  return { params, send: isInOrder ? undefined : send };
}

function toPart(value: RpcValue, name: string, isInSecret = false): ArgumentNode {
  const hasSecretName = isInSecret || NAME_OF_SECRET.test(name);
  const holdsSecrets = isInSecret || NAME_OF_SECRET_STRUCT.test(name);
  const items = Array.isArray(value) ? value.map((item) => [name, item] as const) : [];
  const members = value instanceof Map ? [...value] : items;
  return {
    value,
    name,
    hasSecretName,
    inner: members.map(([key, member]) => toPart(member, key, holdsSecrets)),
  };
}

function leavesOf(part: ArgumentNode): ArgumentNode[] {
  return isNested(part.value) ? part.inner.flatMap(leavesOf) : [part];
}

/** Marks the values that are part of the upstream's login, and other values that look like secrets. */
function markLogin(leaves: ArgumentNode[], config: UpstreamConfig): void {
  function textOf({ value }: ArgumentNode): string {
    const json = valueToJson(value, PLAIN);
    return typeof json === 'string' ? json : JSON.stringify(json);
  }
  const leavesEqualTo = (text: string | undefined): ArgumentNode[] =>
    leaves.filter((leaf) => text && textOf(leaf) === text);
  for (const leaf of leaves) leaf.from = loginPartOf(leaf.value, config);
  const has = (part: LoginPart): boolean => leaves.some(({ from }) => from === part);
  // The user name alone may be ordinary data, as in getUser("admin"), even on a device whose password is "admin" too. It
  // counts as a login only together with the password.
  const [user] = has('user') ? [] : leavesEqualTo(config.user);
  const password = leavesEqualTo(config.password).find((leaf) => leaf !== user);
  if (password && !has('password')) password.from = 'password';
  if (user && has('password')) user.from = 'user';

  const otherPasswords = config.password === config.user ? [] : leavesEqualTo(config.password);
  for (const leaf of leaves.filter(({ from }) => !from)) {
    const isKnown =
      otherPasswords.includes(leaf) ||
      config.secrets?.some((secret) => secret.length >= 6 && textOf(leaf).includes(secret));
    leaf.isSecret = isKnown || (leaf.hasSecretName && typeof leaf.value === 'string');
  }
}

/**
 * Assigns each placeholder of the path to a value: the one with the same name, or else the next unassigned one,
 * preferring those that come after the login.
 */
function markPlaceholders(parts: ArgumentNode[], path: string): void {
  const nearTop = parts.flatMap((part) => {
    const isUnpacked = part.value instanceof Map || part.inner.length === 1;
    return isUnpacked
      ? part.inner.flatMap((inner) => (inner.inner.length === 1 ? inner.inner : inner))
      : part;
  });
  const isFree = ({ value, from, placeholder, isSecret }: ArgumentNode): boolean =>
    !isNested(value) && value !== null && value !== '' && !from && !placeholder && !isSecret;

  const unnamed: string[] = [];
  for (const placeholder of placeholdersOf(path)) {
    const part = nearTop.find(
      (each) => isFree(each) && simplifyName(each.name) === simplifyName(placeholder),
    );
    if (part) part.placeholder = placeholder;
    else unnamed.push(placeholder);
  }
  const afterLogin = nearTop.slice(nearTop.findLastIndex(({ from }) => from) + 1).filter(isFree);
  const free = afterLogin.length >= unnamed.length ? afterLogin : nearTop.filter(isFree);
  unnamed.forEach((placeholder, index) => {
    const part = free[index];
    if (!part)
      throw new Error(
        `{${placeholder}} needs an argument to stand for. Add one, or take it out of the path.`,
      );
    part.placeholder = placeholder;
  });
}

/**
 * Builds the route's `params` and `send`. Each argument becomes a field, and so does each member of a struct argument.
 * Values that callers cannot supply stay in `send` as they were typed: a nil, the other members of a login struct, and
 * on a GET route any list or nested struct.
 */
function layOut(
  parts: ArgumentNode[],
  isRead: boolean,
  placeholders: string[],
): { params: ParamSettings[]; send: Json[] } {
  const params: ParamSettings[] = [];
  // "typed" is reserved, because the gateway uses it as a query parameter.
  const taken = new Set([...placeholders, 'typed']);

  function addParam(param: ParamSettings): Json {
    params.push(param);
    return { $param: param.name };
  }

  function toField({ name, value, description, placeholder, isSecret }: ArgumentNode): Json {
    const field = {
      name: placeholder ?? reserveUniqueName(toCamelCase(name) || 'member', taken),
      ...inferSchema([value], 'parameter'),
    };
    if (isSecret) {
      const comment = 'Its value looks secret, and was left out. To send it always: const: "${VARIABLE}"';
      return addParam(withComment({ ...field, writeOnly: true }, comment));
    }
    // A default lets `doctor` call the route. Text is never copied, since it may be a token.
    const isUsedAsDefault =
      isRead && !placeholder && (value === '' || /^(?:int|i8|double|boolean)$/.test(typeOf(value)));
    return addParam({
      ...field,
      default: isUsedAsDefault ? valueToJson(value, PLAIN) : undefined,
      description,
    });
  }

  function toLayout(part: ArgumentNode, mayBeField: boolean, isArgument = false): Json {
    const { value, inner, from, placeholder, isSecret } = part;
    if (from) {
      const type = typeof value === 'string' ? undefined : typeOf(value);
      return addParam({ name: reserveUniqueName(from, taken), from, type });
    }
    if (placeholder || isSecret) return toField(part);
    if (!isNested(value)) return mayBeField && value !== null ? toField(part) : toLiteral(value);

    const hasRoles = leavesOf(part).some((leaf) => leaf.from ?? leaf.placeholder ?? leaf.isSecret);
    const isUnpacked = isArgument && value instanceof Map;
    if (mayBeField && !isRead && !hasRoles && !isUnpacked) return toField(part);
    if (Array.isArray(value)) return inner.map((item) => toLayout(item, false));
    const isLoginStruct = parts.length > 1 && inner.some((member) => member.from);
    const members = inner.map((member): [string, Json] => [
      member.name,
      toLayout(member, isUnpacked && !isLoginStruct),
    ]);
    return TAGGED.struct!(Object.fromEntries(members));
  }

  return { params, send: parts.map((part) => toLayout(part, true, true)) };
}

function toLiteral(value: RpcValue): Json {
  return typeof value === 'number' ? value : valueToJson(unescapeLoginWord(value), TAGGED);
}
