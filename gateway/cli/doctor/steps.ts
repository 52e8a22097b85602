import { secondQuestionFor } from '../../bridge/questions.js';
import type { UpstreamConfig } from '../../config/config.js';
import { isSenseless } from '../../discovery/introspection.js';
import { type Problem, toProblem } from '../../problems/problem.js';
import { isDeclined } from '../../upstream/declined.js';
import type { RpcReply } from '../../xmlrpc/values.js';
import { ask } from '../connect.js';
import { checkReach, checkTls, findPlainScheme, speaksTls } from './connection.js';
import { explainRefusedLogin } from './login.js';
import { fail, report, withoutWriteWarning } from './report.js';
import { callableRoutes, gaveResult, type RouteCaller } from './route-caller.js';

/** Goes as far as a first XML-RPC reply, which may be a fault, and gives it if it is to `system.listMethods`. */
export async function checkConnection(
  config: UpstreamConfig,
  caller: RouteCaller,
): Promise<RpcReply | undefined> {
  const { protocol, host } = new URL(config.url);
  await checkReach(config);
  const handshake = protocol === 'https:' && (await checkTls(config).catch((error) => fail('TLS', error)));

  // The TLS step is reported after the call, as only a call shows that TLS, or a client certificate, was wanted.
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
    return await ask(config);
  } catch (thrown) {
    if (await answersOtherCalls(config, caller, toProblem(thrown))) return undefined;
    throw thrown;
  }
}

/** As for the running gateway, a server that fails `system.listMethods` is healthy once it answers any other call. */
async function answersOtherCalls(
  config: UpstreamConfig,
  caller: RouteCaller,
  problem: Problem,
): Promise<boolean> {
  if (!isDeclined(problem) && !isSenseless(problem)) return false;
  const routes = caller.isEnabled && !problem.isRefusal ? callableRoutes(config) : [];
  for (const route of routes) {
    const outcome = (await caller.call(config, route))!;
    if (gaveResult(outcome) || outcome.isLoginRefused || outcome.problem?.extras.fault) return true;
    if (!isDeclined(outcome.problem)) return false;
  }
  if (!isDeclined(problem)) return false;

  const isAnswered = (asked: Promise<RpcReply>): Promise<boolean> =>
    asked.then(
      () => true,
      (thrown: unknown) => {
        if (isDeclined(toProblem(thrown))) return false;
        throw thrown;
      },
    );
  if (routes.length === 0 && (await isAnswered(ask(config, secondQuestionFor(config))))) return true;
  const { login } = config;
  if (!login) return false;
  return isAnswered(ask({ ...config, login: undefined }, { method: login.call, params: login.params }));
}

const MAY_LACK_METHODS =
  '\nSome servers do that for every method that they lack. If `nmm-gateway call METHOD` works, ' +
  'declare a GET route with its --draft option, and this step will use that route.';

async function diagnose(config: UpstreamConfig, problem: Problem): Promise<[step: string, error: Error]> {
  const { protocol, host } = new URL(config.url);
  const { code, message } = problem;
  // Some servers ask for a client certificate on an error page.
  if (code === 'upstream-tls' || message.includes('tls.certFile')) return ['TLS', problem];
  const failure = new Error(withoutWriteWarning(message) + (isDeclined(problem) ? MAY_LACK_METHODS : ''));
  if (message.includes('The proxy of upstream')) return ['proxy', failure];
  if (code === 'upstream-auth') return ['login', explainRefusedLogin(config, failure.message)];
  if (protocol === 'https:') return ['XML-RPC', failure];
  if (host && (await speaksTls(config)))
    return ['TLS', new Error('This port speaks TLS. Begin the url with https://.')];
  const isRightProtocol = code === 'upstream-http-status' && protocol !== 'scgi:';
  const cure = isRightProtocol ? undefined : await findPlainScheme(config);
  return ['XML-RPC', cure ? new Error(cure) : failure];
}
