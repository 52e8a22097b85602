import { onTestFinished } from 'vitest';
import { listEndpoints, placeEndpoints } from '../../../gateway/api/endpoints/all.js';
import { Upstream } from '../../../gateway/bridge/upstream.js';
import { loadConfig } from '../../../gateway/config/load.js';
import { channel } from '../../support/appliance.js';
import { scratchFolder } from '../../support/files.js';
import { runGateway } from '../../support/gateway.js';
import { fault, introspectable, raw, replyXml, startPeer } from '../../support/peer.js';

// A site with a marker in every secret and in all that belongs to its restricted upstreams.

export const MARKERS = {
  // The second is how Basic authentication encodes it at the start of a login.
  secret: /hush|aHVzaC/,
  restrictedName: /veiled/,
  restrictedData: /covert|239\.9\./,
  /** In entries of an open upstream that no sample request mentions. */
  otherEntry: /offstage/,
};

export const FULL = ['read', 'write', 'rpc', 'admin', 'wellness'];
export const OUTSIDER = ['read', 'write', 'rpc'];
/** The scopes of each other caller. The first has no key. */
export const CALLERS = [undefined, ...FULL.map((scope) => [scope]), OUTSIDER];

const keyOf = (scopes) => `hush-key-of-${scopes.join('-')}`;

const ENV = { IN_PATH: 'hush-in-path', USER: 'hush-user', DEFAULT: 'hush-default' };

function upstreamAt({ port }, more = {}) {
  return {
    url: `http://127.0.0.1:${port}/at-\${IN_PATH}/RPC2?token=hush-in-query`,
    user: '${USER}',
    password: 'hush-password',
    headers: { 'X-Token': 'Bearer hush-header', Cookie: 'a=hush-cookie' },
    login: { call: 'logIn', params: ['hush-login'] },
    routes: [
      {
        route: 'GET /status',
        call: 'status',
        params: [
          { name: 'session', from: 'session' },
          { name: 'token', const: 'hush-const' },
          { name: 'pin', type: 'string', writeOnly: true, default: 'hush-write-only' },
          { name: 'realm', type: 'string', default: '${DEFAULT}' },
        ],
        send: [...['session', 'token', 'pin', 'realm'].map((name) => ({ $param: name })), 'hush-literal'],
        result: { pick: '/state', type: 'int' },
        cacheMs: 100,
      },
    ],
    ...more,
  };
}

/** All that a server learns from a call, as it came and decoded. */
function quote({ path, headers, params }) {
  const login = Buffer.from(headers.authorization.slice(6), 'base64').toString();
  return `You sent ${JSON.stringify([path, path.split(/\/at-|[/=]/), headers, login, login.split(':'), params])}`;
}

/** How a server answers every method but the login. */
export const BEHAVIOURS = {
  accepts: (call) => (call.method === 'status' ? { state: 1 } : 1),
  faults: (call) => fault(-32500, quote(call)),
  redirects: (call) => raw('', 302, { location: `/login${call.path}` }),
  garbles: (call) => raw(replyXml(`<int>${call.path.slice(4)}</int>`)),
  // A result is passed on as it is, so only a route that refuses this one gets it.
  misshapes: (call) => (call.method === 'status' ? { [call.params[1]]: 1, [call.path]: 2 } : 1),
};

const ROW = channel(1, { name: 'Mine', number: 1 });

const PATH_VALUES = {
  ...ROW,
  name: 'house',
  method: 'status',
  code: 'not-found',
};

const BODIES = [
  undefined,
  ROW,
  { params: [] },
  { calls: [{ method: 'rpc_createCorporateStream' }] },
  [ROW],
  [{ ...ROW, upstream: 'house' }],
];

/** The requests to try. Each endpoint must accept at least one of them. */
export function requestsFor(endpoint) {
  const { verb, path: template, takesFiles } = endpoint;
  const values = template.includes('-to-stop/')
    ? STOPPED
    : { ...PATH_VALUES, ...(verb === 'POST' && { method: 'other' }) };
  const path = template.replace(/\{(\w+)\}/g, (_, name) => values[name]);
  const queries = takesFiles ? ['', '?dryRun=true', '?prune=true&force=true'] : [''];
  const bodies = verb === 'GET' || verb === 'DELETE' ? [undefined] : BODIES;
  return queries.flatMap((query) =>
    bodies.map((body) => ({
      endpoint,
      verb,
      path: path + query,
      body,
      isDestructive: verb === 'DELETE' || query.includes('prune'),
    })),
  );
}

const STOPPED = channel(3);

/** Each upstream has the sample row. Its other entries repeat that row's number, which causes warnings. */
const ENTRIES = [
  { ...ROW, upstream: 'house' },
  channel(2, { upstream: 'house', name: 'offstage', number: 1 }),
  { ...ROW, upstream: 'veiled-spa', name: 'covert twin' },
  channel(1, { upstream: 'veiled-spa', name: 'covert', number: 1, destinationHost: '239.9.9.9' }),
];

/** These are created and then forgotten, which puts them on the list to stop. */
const REMOVED = [
  { ...STOPPED, upstream: 'house' },
  channel(4, { upstream: 'house', name: 'offstage removed' }),
  { ...STOPPED, upstream: 'veiled-spa', name: 'covert removed' },
];

export async function runMarkedSite() {
  let behaviour = 'accepts';
  const run = (call) => BEHAVIOURS[behaviour](call);
  const methods = introspectable({
    logIn: { run: () => 'hush-session' },
    status: { run },
    other: { run },
    rpc_createCorporateStream: { run },
  });
  const startServer = () => startPeer(methods);
  const storeFolder = scratchFolder().path;
  const apiKeys = [FULL, ...CALLERS.slice(1)].map((scopes) => ({ name: 'same', key: keyOf(scopes), scopes }));
  const hidden = { expose: { deny: ['logIn'] } };
  const restricted = async () => upstreamAt(await startServer(), { ...hidden, scope: 'wellness' });
  const upstreams = { house: upstreamAt(await startServer(), hidden), 'veiled-spa': await restricted() };
  const settings = { auth: { apiKeys }, store: { dir: storeFolder }, log: { level: 'debug' } };
  const gateway = await runGateway(
    { ...settings, upstreams: { ...upstreams, 'veiled-gym': await restricted() } },
    ENV,
  );

  const headersOf = (scopes) => (scopes ? { 'x-api-key': keyOf(scopes) } : {});
  const send = ({ verb, path, body }, scopes, headers = {}) =>
    gateway.send(verb, path, body, { ...headersOf(scopes), ...headers });
  const apply = (body) => send({ verb: 'POST', path: '/upstreams/-/lineup', body }, FULL);

  // The reload leaves a ledger that no upstream claims.
  await apply([channel(1, { upstream: 'veiled-gym', name: 'covert' })]);
  const config = { ...settings, upstreams };
  await gateway.reload(config);

  const loaded = loadConfig({ file: gateway.write(config), env: ENV });
  const offline = loaded.upstreams.map((each) => Upstream.forCommand(each));
  onTestFinished(() => offline.forEach((upstream) => upstream.close()));

  return {
    gateway,
    storeFolder,
    endpoints: placeEndpoints(listEndpoints(loaded, offline)),
    expectedParts: [
      /You sent/,
      /It points to/,
      /cannot be read/,
      /unexpected-result/,
      /idempotency-replayed/,
      /"absent":\[\{/,
      /"warnings":\[\{/,
      /"toStop":\[\{/,
      /"kind":"identity"/,
      /"kind":"duplicate"/,
      /"kind":"to-stop"/,
      /"kind":"failed"/,
      /veiled-gym/,
    ],
    send,
    behave: (next) => (behaviour = next),
    /** Puts back the entries that requests have removed. */
    async seed() {
      const before = behaviour;
      behaviour = 'accepts';
      await apply([...ENTRIES, ...REMOVED]);
      for (const { upstream, destinationHost, destinationPort } of REMOVED) {
        const path = `/upstreams/${upstream}/lineup/${destinationHost}/${destinationPort}`;
        await send({ verb: 'DELETE', path, body: undefined }, FULL);
      }
      behaviour = before;
    },
    /** Gives the first event of the stream, or the refusal. */
    async watch({ path }, scopes) {
      const response = await fetch(gateway.url + path, {
        headers: { accept: 'text/event-stream', ...headersOf(scopes) },
      });
      let text = '';
      for await (const part of response.body.pipeThrough(new TextDecoderStream())) {
        if ((text += part).includes('\n\n')) break;
      }
      return text;
    },
  };
}
