import { segmentsOf } from '../../operations/route-path.js';
import {
  camelCase,
  type Description,
  INTEGER,
  jsonResponse,
  listOf,
  objectSchema,
  oneOfWords,
  TEXT,
} from '../parts.js';

const flag = (description: string): object => ({ type: 'boolean', description });
const LIMIT = { type: 'number' };

export const COLUMN_TYPES = ['string', 'integer', 'number', 'boolean', 'json'] as const;

const COLUMN = objectSchema(
  {
    name: TEXT,
    type: {
      ...oneOfWords(COLUMN_TYPES),
      description: '`json` is a list, a struct, or one of several types.',
    },
    isLabel: flag('It is kept, and never sent.'),
    isRequired: flag('A row must give it.'),
    isWorkedOut: flag('Where a row leaves it out, it is worked out at each sending.'),
    description: TEXT,
    default: {},
    example: {},
    enum: listOf({}),
    minimum: LIMIT,
    maximum: LIMIT,
    maxLength: LIMIT,
  },
  ['description', 'default', 'example', 'enum', 'minimum', 'maximum', 'maxLength'],
);

const UPSTREAM = objectSchema(
  {
    name: TEXT,
    state: oneOfWords(['unknown', 'up', 'down']),
    detail: { ...TEXT, description: 'Why it is down.' },
    mayWrite: flag('The caller may apply, restore and forget.'),
    isPlaylistOpen: flag('A player needs no key for its playlist.'),
  },
  ['detail'],
);

const FORM = objectSchema(
  {
    path: { ...TEXT, description: "The ledger's path below each upstream." },
    isSite: flag('Entries and rows have an `upstream`.'),
    siteSize: { ...INTEGER, description: 'How many upstreams with this ledger the caller may use.' },
    columns: listOf({ title: 'LedgerColumn', ...COLUMN }),
    key: listOf(TEXT),
    playlist: objectSchema({ host: TEXT, port: TEXT, rtp: TEXT }, ['rtp']),
    upstreams: listOf({ title: 'LedgerUpstream', ...UPSTREAM }),
  },
  ['playlist'],
);

export function describePage(path: string, isSite: boolean): Record<'page' | 'form', Description> {
  const named = (noun: string): Pick<Description, 'operationId' | 'tag'> => ({
    operationId: camelCase(`get ${isSite ? 'site' : ''} ${path} ${noun}`),
    tag: segmentsOf(path)[0]!,
  });
  return {
    page: {
      ...named('page'),
      summary: isSite ? "Open the site's page" : 'Open the page',
      responses: {
        200: {
          description: 'A page for a browser. It asks for a key if it needs one.',
          content: { 'text/html': { schema: TEXT } },
        },
      },
    },
    form: {
      ...named('form'),
      summary: 'Describe the ledger, for a page or a form',
      description: 'It also checks that each upstream answers, as `/readyz` does.',
      responses: {
        200: jsonResponse('The ledger, as this caller may use it.', { title: 'LedgerForm', ...FORM }),
      },
    },
  };
}
