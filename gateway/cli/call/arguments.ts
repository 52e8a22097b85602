import { typeParams } from '../../discovery/overloads.js';
import { formatSignature, type Signature } from '../../discovery/signatures.js';
import { parseJson } from '../../json/json-text.js';
import { type FieldError, Problem } from '../../problems/problem.js';
import type { Json } from '../../support/json.js';
import type { RpcValue } from '../../xmlrpc/values.js';

/**
 * Converts command-line arguments to XML-RPC parameters, using the method's signatures to choose their types. The
 * arguments at `loginIndexes` are placeholders such as `@password`, so their types are not checked. Throws an error
 * that lists every invalid argument.
 */
export function typeArguments(
  method: string,
  args: string[],
  loginIndexes: number[],
  signatures: Signature[],
  maxNesting: number,
): RpcValue[] {
  const losses: FieldError[] = [];
  const params = args.map((arg, index) =>
    expectsString(signatures, index) ? arg : parseArgument(arg, index, maxNesting, losses),
  );
  const relaxedSignatures = signatures.map((each) => ({
    ...each,
    params: each.params.map((type, index) => (loginIndexes.includes(index) ? 'any' : type)),
  }));
  const { values, errors } = typeParams(params, relaxedSignatures, '', maxNesting);
  const messages = [...losses, ...errors].map(describeError);
  if (messages.length === 0) return values;
  // If there are several overloads, the type error already lists them.
  const areOverloadsListed = errors.length > 0 && signatures.length > 1;
  throw new Error(messages.join('\n') + (areOverloadsListed ? '' : showSignatures(method, signatures)));
}

/** Returns a sentence that lists the method's signatures, to append to a message. It is empty if there are none. */
export function showSignatures(method: string, signatures: Signature[]): string {
  if (signatures.length === 0) return '';
  return ` The upstream has ${signatures.map((each) => formatSignature(method, each)).join(' and ')}.`;
}

/** Whether every signature has a string at this position. If so, `007` or `true` is not parsed as JSON. */
function expectsString(signatures: Signature[], index: number): boolean {
  const types = signatures.flatMap(({ params }) => params[index] ?? []);
  return types.length > 0 && types.every((type) => type === 'string');
}

function parseArgument(arg: string, index: number, maxNesting: number, losses: FieldError[]): Json {
  try {
    const parsed = parseJson(arg, maxNesting);
    losses.push(...parsed.losses.map(({ pointer, detail }) => ({ pointer: `/${index}${pointer}`, detail })));
    return parsed.value;
  } catch (error) {
    if (!(error instanceof Problem) || error.code !== 'malformed-json') throw error;
    // A struct or an array with a typo must be reported, and not sent as a string.
    if (/^\s*[[{]/.test(arg))
      losses.push({
        pointer: `/${index}`,
        detail: `Is not valid JSON. To send it as text, write '"…"', with both kinds of quotes.`,
      });
    return arg;
  }
}

function describeError({ pointer, detail }: FieldError): string {
  return `${pointer.replace(/^\/(\d+)/, (_text, index: string) => `Argument ${Number(index) + 1}`)}: ${detail}`;
}
