import { runWithPeer } from './gateway.js';
import { fault } from './peer.js';

/** A handler for a peer with the one documented method, and no other. Only cards 0 and 1 work. */
export function createAppliance() {
  let lastId = 0;
  const appliance = {
    /** The parameters of each stream, by its destination. */
    streams: new Map(),
    reboot() {
      appliance.streams.clear();
      lastId = 0;
    },
    handle({ method, params }) {
      if (method !== 'rpc_createCorporateStream') return fault(-32601, 'unknown method');
      const destination = `${params[3]}:${params[4]}`;
      if (params[1] > 1) return fault(-32500, `card ${params[1]} is not in Corporate mode`);
      if (appliance.streams.has(destination))
        return fault(-32500, `a stream to ${destination} already exists`);
      appliance.streams.set(destination, params);
      return ++lastId;
    },
  };
  return appliance;
}

/** A gateway on the default profile, in front of such a peer. */
export async function runWithAppliance(upstream = {}, config = {}) {
  const appliance = createAppliance();
  return { appliance, ...(await runWithPeer(appliance.handle, upstream, config)) };
}

export const channel = (number, more = {}) => ({
  card: 0,
  channel: 1,
  destinationHost: `239.1.1.${number}`,
  destinationPort: 1234,
  ...more,
});

export const entriesOf = async (gateway) => (await gateway.get('/lineup')).body.entries;
export const eventsOf = async (gateway, base = '') =>
  (await gateway.get(`${base}/lineup-history`)).body.events;
export const warningsOf = (response) => response.body.warnings.map(({ detail }) => detail);
export const resultsOf = (response) => response.body.results?.map(({ result }) => result) ?? response.body;
export const postCsv = (gateway, text, query = '') =>
  gateway.post(`/lineup${query}`, text, { 'content-type': 'text/csv' });

/** A row with a name and a channel of its own, so that no two of them are duplicates. */
export const named = (number, more = {}) =>
  channel(number, { channel: number, name: `Channel ${number}`, ...more });

/** The attention list as texts such as "waiting 1 2", with the last part of each destination. */
export async function attentionOf(gateway, base = '') {
  const { attention } = (await gateway.get(`${base}/lineup`)).body;
  return attention.map(({ kind, keys }) =>
    [kind, ...keys.map(({ destinationHost }) => destinationHost.split('.').at(-1))].join(' '),
  );
}

export const playlistOf = async (gateway, base = '') =>
  (await gateway.get(`${base}/lineup.m3u`)).text.match(/(?<=,).*\n.*/g) ?? [];
