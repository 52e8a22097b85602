import { secondQuestionFor } from '../../bridge/questions.js';
import type { UpstreamConfig } from '../../config/config.js';
import { type Problem, toProblem } from '../../problems/problem.js';
import { isDeclined } from '../../upstream/declined.js';
import type { RpcReply } from '../../xmlrpc/values.js';
import { ask } from '../connect.js';
import { checkReach, checkTls, findPlainScheme, speaksTls } from './connection.js';
import { explainRefusedLogin } from './login.js';
import { fail, report } from './report.js';

/** Goes as far as a first XML-RPC reply, which may be a fault, and gives it if it is to `system.listMethods`. */
export async function checkConnection(config: UpstreamConfig): Promise<RpcReply | undefined> {
  const { protocol, host } = new URL(config.url);
  await checkReach(config);
  const handshake = protocol === 'https:' && (await checkTls(config).catch((error) => fail('TLS', error)));

  // The TLS step is reported after the call, as only a call shows that TLS, or a client certificate, was wanted.
  const reportTls = (): void => {
    const risk = config.password ? ', so the password travels unencrypted' : '';
    if (handshake) report('ok', 'TLS', handshake);
    else if (host) report('skip', 'TLS', [`not used: this is plain ${protocol.slice(0, -1)}${risk}`]);
  };
  const reply = await askForMethods(config).catch(async (thrown: unknown) => {
    const [step, error] = await diagnose(config, toProblem(thrown));
    if (step !== 'TLS') reportTls();
    return fail(step, error);
  });
  reportTls();
  report('ok', 'XML-RPC', [`answers over ${protocol === 'scgi:' ? 'SCGI' : 'HTTP'}`]);
  return reply;
}

function askForMethods(config: UpstreamConfig): Promise<RpcReply | undefined> {
  return ask(config).catch(async (thrown: unknown) => {
    if (!isDeclined(toProblem(thrown))) throw thrown;
    await ask(config, secondQuestionFor(config));
    return undefined;
  });
}

async function diagnose(config: UpstreamConfig, problem: Problem): Promise<[step: string, error: Error]> {
  const { protocol, host } = new URL(config.url);
  const { code, message } = problem;
  // Some servers ask for a client certificate on an error page.
  if (code === 'upstream-tls' || message.includes('tls.certFile')) return ['TLS', problem];
  // Listing methods changes nothing, so the warning about writes does not apply.
  const failure = new Error(message.replace(/ The call may have run[^.]*\./, ''));
  if (message.includes('The proxy of upstream')) return ['proxy', failure];
  if (code === 'upstream-auth') return ['login', explainRefusedLogin(config, failure.message)];
  if (protocol === 'https:') return ['XML-RPC', failure];
  if (host && (await speaksTls(config)))
    return ['TLS', new Error('This port speaks TLS. Begin the url with https://.')];
  const isRightProtocol = code === 'upstream-http-status' && protocol !== 'scgi:';
  const cure = isRightProtocol ? undefined : await findPlainScheme(config);
  return ['XML-RPC', cure ? new Error(cure) : failure];
}
