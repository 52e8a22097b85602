import { faultToProblem } from '../../bridge/faults.js';
import type { UpstreamConfig } from '../../config/config.js';
import { createIntrospection } from '../../discovery/introspection.js';
import type { Signature } from '../../discovery/signatures.js';
import { adviseOnTagsIn } from '../../json/tags.js';
import { PLAIN, TAGGED, valueToJson } from '../../json/value-to-json.js';
import { toProblem } from '../../problems/problem.js';
import type { Client } from '../../upstream/client.js';
import { isMethodName, type RpcCall, type RpcFault, type RpcValue, typeOf } from '../../xmlrpc/values.js';
import { showSignatures, typeArguments } from './arguments.js';
import { callWithLogin, callWithSession, loginPartOf } from './login-arguments.js';
import { chooseUpstream, type UpstreamOptions } from '../choose-upstream.js';
import { withClient } from '../connect.js';
import { type DraftOptions, prepareDraft, withProfileFile } from '../draft/draft.js';
import { printError, printJson } from '../terminal/output.js';

interface CallCommandOptions extends UpstreamOptions, Partial<DraftOptions> {
  typed?: boolean;
  verbose?: boolean;
}

/**
 * Runs the `call` command: makes one XML-RPC call, and prints its result or drafts a route from it. The `expose`
 * setting does not apply, because whoever runs the command has the upstream's password anyway.
 */
export async function call(method: string, args: string[], options: CallCommandOptions): Promise<void> {
  if (!isMethodName(method)) throw new Error(`"${method}" is not an XML-RPC method name.`);
  if (options.draft === undefined && (options.out ?? options.force))
    throw new Error("--out and --force go with --draft, as in: --draft 'GET /items' --out my-server.yaml");
  await withProfileFile(options.out, () => {
    const config = chooseUpstream(options);
    return withClient(config, (client) => callWith(client, config, method, args, options));
  });
}

async function callWith(
  client: Client,
  config: UpstreamConfig,
  method: string,
  words: string[],
  options: CallCommandOptions,
): Promise<void> {
  const { draft, out } = options;
  const introspection = config.discovery.enabled ? createIntrospection(client) : undefined;
  const signatures = (await introspection?.signaturesOf(method).catch(rethrowIfLoginRefused))?.value ?? [];
  // A script may pass any text to a plain call, so only a draft replaces @user and @password.
  const isPlaceholder = (word: string): boolean =>
    draft === undefined ? loginPartOf(word, config) === 'session' : loginPartOf(word, config) !== undefined;
  const loginIndexes = words.flatMap((word, index) => (isPlaceholder(word) ? index : []));
  const args = typeArguments(method, words, loginIndexes, signatures, config.limits.nesting);
  let finishDraft: ((reply: RpcValue) => void) | undefined;
  if (draft !== undefined) {
    const help = (await introspection?.helpOf(method).catch(rethrowIfLoginRefused))?.value ?? '';
    finishDraft = prepareDraft({ method, args, help }, config, { ...options, draft });
  }

  const rpc =
    draft === undefined ? callWithSession(method, args, loginIndexes) : callWithLogin(method, args, config);
  const show = (direction: string, xml: string): void => printError(`${direction}:\n${xml}\n`);
  const reply = await client.call(rpc, { tap: options.verbose ? show : undefined });
  if (reply.fault) {
    const listed =
      signatures.length > 0 ? undefined : await introspection?.listMethods().catch(() => undefined);
    throw new Error(explainFault(reply.fault, rpc, signatures, listed));
  }
  // Without --out, the draft is printed instead of the result.
  if (!finishDraft || out) printJson(valueToJson(reply.value, options.typed ? TAGGED : PLAIN));
  finishDraft?.(reply.value);
}

/**
 * Ignores a failure of introspection, since the call itself will report an unreachable server. A refused login is
 * rethrown, so that a wrong password is not tried twice.
 */
function rethrowIfLoginRefused(thrown: unknown): undefined {
  if (toProblem(thrown).code === 'upstream-auth') throw thrown;
  return undefined;
}

function explainFault(
  fault: RpcFault,
  rpc: RpcCall,
  signatures: Signature[],
  listed: string[] | undefined,
): string {
  const { method, params } = rpc;
  const otherNames = listed?.includes(method) ? undefined : listed;
  const info = { name: method, signatures, help: '' };
  const { message } = faultToProblem(fault, { call: rpc, isDeclared: false, info, otherNames });
  const shown = showSignatures(method, signatures);
  const fullName = otherNames?.find((name) => name.endsWith(`.${method}`));
  const hints = [
    message.includes(shown) ? '' : shown,
    fullName ? ` It has "${fullName}".` : '',
    adviseOnTagsIn(params) ||
      (signatures.length > 0 || otherNames ? '' : adviseOnTypes(message, fault, params)),
  ];
  return `Fault ${fault.code}. ${message}${hints.join('')}`;
}

/**
 * Explains how to choose a number's type, if the fault looks like a type error. Without a signature the type is a
 * guess: "2.0" is sent as an int, and so is an id that should be a string.
 */
function adviseOnTypes(message: string, fault: RpcFault, params: RpcValue[]): string {
  const types = params.map(typeOf);
  if (!types.includes('int') || !/type|cast|expect|invalid param/i.test(fault.string)) return '';
  const sent = message.includes('It was sent') ? '' : ` It was sent (${types.join(', ')}).`;
  return `${sent} To send a whole number as a double, write '{"$double": 2}', and as text, '"2"'.`;
}
