import { faultToProblem } from '../../bridge/faults.js';
import { createIntrospection } from '../../discovery/introspection.js';
import type { Signature } from '../../discovery/signatures.js';
import { adviseOnTagsIn } from '../../json/tags.js';
import { PLAIN, TAGGED, valueToJson } from '../../json/value-to-json.js';
import { toProblem } from '../../problems/problem.js';
import { isMethodName, type RpcCall, type RpcFault } from '../../xmlrpc/values.js';
import { showSignatures, typeArguments } from './arguments.js';
import { chooseUpstream, type UpstreamOptions } from '../choose-upstream.js';
import { withClient } from '../connect.js';
import { printError, printJson } from '../terminal/output.js';

interface CallCommandOptions extends UpstreamOptions {
  typed?: boolean;
  verbose?: boolean;
}

/** The argument that stands for the result of the upstream's `login`. */
const SESSION = '@session';

/** `expose` does not apply: whoever runs this holds the password. */
export async function call(method: string, args: string[], options: CallCommandOptions): Promise<void> {
  if (!isMethodName(method)) throw new Error(`"${method}" is not an XML-RPC method name.`);
  const config = chooseUpstream(options);
  const show = (direction: string, xml: string): void => printError(`${direction}:\n${xml}\n`);

  await withClient(config, async (client) => {
    const introspection = config.discovery.enabled ? createIntrospection(client) : undefined;
    const signatures = (await introspection?.signaturesOf(method).catch(unlessRefused))?.value ?? [];
    const sessionAt = args.flatMap((arg, index) => (config.login && arg === SESSION ? index : []));
    const params = typeArguments(method, args, sessionAt, signatures, config.limits.nesting);
    const rpc: RpcCall = { method, params };
    if (sessionAt.length > 0)
      rpc.withSession = (session) =>
        params.map((param, index) => (sessionAt.includes(index) ? session : param));

    const reply = await client.call(rpc, { tap: options.verbose ? show : undefined });
    if (!reply.fault) return printJson(valueToJson(reply.value, options.typed ? TAGGED : PLAIN));
    const listed =
      signatures.length > 0 ? undefined : await introspection?.listMethods().catch(() => undefined);
    throw new Error(explainFault(reply.fault, rpc, signatures, listed));
  });
}

/** A refused password is not tried again. If the server cannot be reached, the call itself will say so. */
function unlessRefused(thrown: unknown): undefined {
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
    adviseOnTagsIn(params),
  ];
  return `Fault ${fault.code}. ${message}${hints.join('')}`;
}
