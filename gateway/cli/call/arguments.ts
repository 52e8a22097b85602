import { typeParams } from '../../discovery/overloads.js';
import { formatSignature, type Signature } from '../../discovery/signatures.js';
import { parseJson } from '../../json/json-text.js';
import { type FieldError, Problem } from '../../problems/problem.js';
import type { Json } from '../../support/json.js';
import type { RpcValue } from '../../xmlrpc/values.js';

/** Turns the words of a command line into parameters. Those at `loginAt` only hold a place for a part of the login. */
export function typeArguments(
  method: string,
  args: string[],
  loginAt: number[],
  signatures: Signature[],
  maxNesting: number,
): RpcValue[] {
  const losses: FieldError[] = [];
  const params = args.map((arg, index) =>
    wantsText(signatures, index) ? arg : parseArgument(arg, index, maxNesting, losses),
  );
  const loosened = signatures.map((each) => ({
    ...each,
    params: each.params.map((type, index) => (loginAt.includes(index) ? 'any' : type)),
  }));
  const { values, errors } = typeParams(params, loosened, '', maxNesting);
  const mistakes = [...losses, ...errors].map(describeMistake);
  if (mistakes.length === 0) return values;
  // A mismatch with several overloads lists them itself.
  const isListed = errors.length > 0 && signatures.length > 1;
  throw new Error(mistakes.join('\n') + (isListed ? '' : showSignatures(method, signatures)));
}

/** A sentence to append to a message, or nothing. */
export function showSignatures(method: string, signatures: Signature[]): string {
  if (signatures.length === 0) return '';
  return ` The upstream has ${signatures.map((each) => formatSignature(method, each)).join(' and ')}.`;
}

/** So that `007` or `true` stays text where every signature wants a string. */
function wantsText(signatures: Signature[], index: number): boolean {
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
    // A slip in a struct or an array must not go out as a string.
    if (/^\s*[[{]/.test(arg))
      losses.push({
        pointer: `/${index}`,
        detail: `Is not valid JSON. To send it as text, write '"…"', with both kinds of quotes.`,
      });
    return arg;
  }
}

function describeMistake({ pointer, detail }: FieldError): string {
  return `${pointer.replace(/^\/(\d+)/, (_text, index: string) => `Argument ${Number(index) + 1}`)}: ${detail}`;
}
