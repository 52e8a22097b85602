import { RpcDateTime, RpcDouble, type RpcStruct, type RpcValue } from '../xmlrpc/values.js';
import { defineMethod, type SimulatedMethod } from './library.js';

// Only rpc_createCorporateStream is the vendor's. The sim_ methods and every fault text are made up.

const STREAM_FIELDS = [
  'dvbHost',
  'card',
  'channel',
  'destinationHost',
  'destinationPort',
  'useRtp',
  'netsinkLocation',
  'discardSdt',
  'discardEit',
  'generatePat',
  'descrambleService',
];

function struct(members: Record<string, RpcValue>): RpcStruct {
  return new Map(Object.entries(members));
}

/** Creates the state and methods of a simulated TVCaster. Destinations are only stored, and no media is ever sent. */
export function createTvcaster(): { methods: SimulatedMethod[]; forgetStreams: () => void } {
  const cards = [
    { mode: 'Corporate', signalLevel: 87.5, channels: ['Channel One', 'Channel Two', 'Südwest Regional'] },
    // DVB names can begin with a control byte that selects their character table.
    { mode: 'Corporate', signalLevel: 72, channels: ['News 24', '\u0005Music Mix'] },
    { mode: 'Unassigned', signalLevel: 0, channels: [] },
  ];
  const streams = new Map<number, RpcStruct>();
  const destinations = new Set<string>();
  let lastId = 0;

  const destinationOf = (stream: RpcStruct): string =>
    `${stream.get('destinationHost') as string}:${stream.get('destinationPort') as number}`;
  const findCard = (number: number): (typeof cards)[number] =>
    cards[number] ?? fail(`no such card: ${number}`);
  const findStream = (id: number): RpcStruct => streams.get(id) ?? fail(`no such stream: ${id}`);

  function createStream(...params: RpcValue[]): number {
    const stream: RpcStruct = new Map(STREAM_FIELDS.map((field, index) => [field, params[index]!]));
    const [, number, channel] = params as [string, number, number];
    const card = findCard(number);
    if (card.mode !== 'Corporate') fail(`card ${number} is not in Corporate mode`);
    if (card.channels[channel] === undefined) fail(`channel ${channel} is not assigned to card ${number}`);
    if (destinations.has(destinationOf(stream))) fail(`stream to ${destinationOf(stream)} already exists`);
    destinations.add(destinationOf(stream));
    const createdAt = new RpcDateTime(new Date().toISOString().slice(0, 19));
    lastId++;
    streams.set(lastId, new Map([['id', lastId], ...stream, ['createdAt', createdAt]]));
    return lastId;
  }

  function deleteStream(id: number): void {
    destinations.delete(destinationOf(findStream(id)));
    streams.delete(id);
  }

  /** Simulates what a reboot might do. It is not known whether a real appliance retains its streams. */
  function forgetStreams(): void {
    streams.clear();
    destinations.clear();
    lastId = 0;
  }

  function listCards(): RpcValue {
    return cards.map(({ mode, signalLevel, channels }, card) =>
      struct({
        card,
        mode,
        signalLevel: new RpcDouble(signalLevel),
        channels: channels.map((name, channel) => struct({ channel, name })),
      }),
    );
  }

  function setSignalLevel(number: number, level: RpcDouble): RpcDouble {
    findCard(number).signalLevel = level.value;
    return level;
  }

  const methods: SimulatedMethod[] = [
    defineMethod(
      'int rpc_createCorporateStream(string,int,int,string,int,bool,string,bool,bool,bool,bool)',
      'Creates a stream and returns its id.',
      createStream,
    ),
    defineMethod('array sim_listStreams(void)', 'Lists the streams.', () => [...streams.values()]),
    defineMethod('struct sim_getStream(int)', 'Returns the stream with this id.', findStream),
    defineMethod('void sim_deleteStream(int)', 'Deletes the stream with this id.', deleteStream),
    defineMethod(
      'void sim_forgetStreams(void)',
      'Forgets every stream, and counts ids from 1 again.',
      forgetStreams,
    ),
    defineMethod('array sim_listCards(void)', 'Lists the cards and their channels.', listCards),
    defineMethod('double sim_setSignalLevel(int,double)', 'Sets the signal level of a card.', setSignalLevel),
    defineMethod('int sim_echo(int)', 'Returns an integer.', (value: number) => value),
    defineMethod('string sim_echo(string)', 'Returns a string.', (value: string) => value),
    {
      ...defineMethod(
        'string sim_latin1Name(void)',
        'Returns Latin-1 bytes under a UTF-8 declaration.',
        () => 'Südwest',
      ),
      encoding: 'latin1',
    },
  ];
  return { methods, forgetStreams };
}

function fail(message: string): never {
  throw new Error(message);
}
