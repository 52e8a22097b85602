import { faultToProblem } from '../bridge/faults.js';
import { createIntrospection } from '../discovery/introspection.js';
import { typeParams } from '../discovery/overloads.js';
import type { Signature } from '../discovery/signatures.js';
import { parseJson } from '../json/json-text.js';
import { PLAIN, TAGGED, valueToJson } from '../json/value-to-json.js';
import { type FieldError, Problem } from '../problems/problem.js';
import type { Json } from '../support/json.js';
import { withoutCredentials } from '../upstream/read-reply.js';
import { isMethodName } from '../xmlrpc/values.js';
import { chooseUpstream, type UpstreamOptions, withUpstream } from './connect.js';
import { printError, printJson } from './output.js';

interface CallCommandOptions extends UpstreamOptions {
  typed?: boolean;
  verbose?: boolean;
}

/** `expose` does not apply: whoever runs this holds the password. */
export async function call(method: string, args: string[], options: CallCommandOptions): Promise<void> {
  if (!isMethodName(method)) throw new Error(`"${method}" is not an XML-RPC method name.`);
  const config = chooseUpstream(options);
  const { nesting } = config.limits;
  const show = (direction: string, xml: string): void =>
    printError(`${direction}:\n${withoutCredentials(xml, config)}\n`);

  await withUpstream(config, async (upstream) => {
    const lookup = config.discovery.enabled
      ? createIntrospection(upstream)
          .signaturesOf(method)
          .then(({ value }) => value)
      : Promise.resolve([]);
    // If the server cannot be reached, the call itself will say so.
    const signatures = await lookup.catch(() => []);
    const losses: FieldError[] = [];
    const params = args.map((arg, index) =>
      wantsText(signatures, index) ? arg : parseArgument(arg, index, nesting, losses),
    );
    const { values, errors } = typeParams(params, signatures, '', nesting);
    const mistakes = [...losses, ...errors].map(describeMistake);
    if (mistakes.length > 0) throw new Error(mistakes.join('\n'));

    const rpc = { method, params: values };
    const reply = await upstream.call(rpc, { tap: options.verbose ? show : undefined });
    if (!reply.fault) return printJson(valueToJson(reply.value, options.typed ? TAGGED : PLAIN));
    const info = { name: method, signatures, help: '' };
    const { message } = faultToProblem(reply.fault, { call: rpc, rules: [], isDeclared: false, info });
    throw new Error(`Fault ${reply.fault.code}. ${message}`);
  });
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
