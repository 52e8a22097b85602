import { fallbackProbeFor } from '../../bridge/probes.js';
import type { UpstreamConfig } from '../../config/config.js';
import { isUnusableReply } from '../../discovery/introspection.js';
import { type Problem, toProblem } from '../../problems/problem.js';
import { isDeclined } from '../../upstream/declined.js';
import type { RpcReply } from '../../xmlrpc/values.js';
import { sendProbe } from '../connect.js';
import { checkReachability, checkTls, findPlainScheme, speaksTls } from './connection.js';
import { explainRefusedLogin } from './login.js';
import { fail, report, withoutWriteWarning } from './report.js';
import { callableRoutes, returnedResult, type RouteCaller } from './route-caller.js';

/**
 * Runs and prints the steps up to the first XML-RPC reply, which may be a fault. Returns the reply to
 * `system.listMethods`, or undefined if the server replied only to another method. Throws if a step fails.
 */
export async function checkConnection(
  config: UpstreamConfig,
  caller: RouteCaller,
): Promise<RpcReply | undefined> {
  const { protocol, host } = new URL(config.url);
  await checkReachability(config);
  const handshake = protocol === 'https:' && (await checkTls(config).catch((error) => fail('TLS', error)));

  // The TLS step is printed after the call, because only a call shows whether the server requires TLS or a client
  // certificate.
  const reportTls = (): void => {
    const risk = config.password ? ', so the password travels unencrypted' : '';
    if (handshake) report('ok', 'TLS', handshake);
    else if (host) report('skip', 'TLS', [`not used: this is plain ${protocol.slice(0, -1)}${risk}`]);
  };
  const reply = await askForMethods(config, caller).catch(async (thrown: unknown) => {
    const [step, error] = await diagnose(config, toProblem(thrown));
    if (step !== 'TLS') reportTls();
    return fail(step, error);
  });
  reportTls();
  report('ok', 'XML-RPC', [`answers over ${protocol === 'scgi:' ? 'SCGI' : 'HTTP'}`]);
  return reply;
}

async function askForMethods(config: UpstreamConfig, caller: RouteCaller): Promise<RpcReply | undefined> {
  try {
    return await sendProbe(config);
  } catch (thrown) {
    if (await answersOtherCalls(config, caller, toProblem(thrown))) return undefined;
    throw thrown;
  }
}

/**
 * Whether a server that failed `system.listMethods` replies to some other call. If so it counts as healthy, as it does
 * for a running gateway.
 */
async function answersOtherCalls(
  config: UpstreamConfig,
  caller: RouteCaller,
  problem: Problem,
): Promise<boolean> {
  if (!isDeclined(problem) && !isUnusableReply(problem)) return false;
  const routes = caller.isEnabled && !problem.isLoginRefusal ? callableRoutes(config) : [];
  for (const route of routes) {
    const outcome = (await caller.call(config, route))!;
    if (returnedResult(outcome) || outcome.isLoginRefused || outcome.problem?.extras.fault) return true;
    if (!isDeclined(outcome.problem)) return false;
  }
  if (!isDeclined(problem)) return false;

  const isAnswered = (reply: Promise<RpcReply>): Promise<boolean> =>
    reply.then(
      () => true,
      (thrown: unknown) => {
        if (isDeclined(toProblem(thrown))) return false;
        throw thrown;
      },
    );
  if (routes.length === 0 && (await isAnswered(sendProbe(config, fallbackProbeFor(config))))) return true;
  const { login } = config;
  if (!login) return false;
  return isAnswered(sendProbe({ ...config, login: undefined }, { method: login.call, params: login.params }));
}

const UNKNOWN_METHOD_HINT =
  '\nSome servers do that for every method that they lack. If `nmm-gateway call METHOD` works, ' +
  'declare a GET route with its --draft option, and this step will use that route.';

/** Finds the step that is responsible for a failed first call, and an error that says how to fix it. */
async function diagnose(config: UpstreamConfig, problem: Problem): Promise<[step: string, error: Error]> {
  const { protocol, host } = new URL(config.url);
  const { code, message } = problem;
  // Some servers ask for a client certificate on an error page.
  if (code === 'upstream-tls' || message.includes('tls.certFile')) return ['TLS', problem];
  const failure = new Error(withoutWriteWarning(message) + (isDeclined(problem) ? UNKNOWN_METHOD_HINT : ''));
  if (message.includes('The proxy of upstream')) return ['proxy', failure];
  if (code === 'upstream-auth') return ['login', explainRefusedLogin(config, failure.message)];
  if (protocol === 'https:') return ['XML-RPC', failure];
  if (host && (await speaksTls(config)))
    return ['TLS', new Error('This port speaks TLS. Begin the url with https://.')];
  const isRightProtocol = code === 'upstream-http-status' && protocol !== 'scgi:';
  const fix = isRightProtocol ? undefined : await findPlainScheme(config);
  return ['XML-RPC', fix ? new Error(fix) : failure];
}
