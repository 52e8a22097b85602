import { segmentsOf } from '../../operations/route-path.js';
import {
  camelCase,
  type OperationDescription,
  INTEGER,
  jsonResponse,
  listOf,
  objectSchema,
  stringEnum,
  TEXT,
} from '../parts.js';

const flag = (description: string): object => ({ type: 'boolean', description });
const LIMIT = { type: 'number' };

/** The column types that the page distinguishes. `json` stands for every other type. */
export const COLUMN_TYPES = ['string', 'integer', 'number', 'boolean', 'json'] as const;

const COLUMN = objectSchema(
  {
    name: TEXT,
    type: {
      ...stringEnum(COLUMN_TYPES),
      description: '`json` is a list, a struct, or one of several types.',
    },
    isLabel: flag('It is stored, and never sent to the upstream.'),
    isRequired: flag('A row must give it.'),
    isWorkedOut: flag('If a row omits it, its default is computed each time the entry is sent.'),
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
    state: stringEnum(['unknown', 'up', 'down']),
    detail: { ...TEXT, description: 'Why it is down.' },
    mayWrite: flag('The caller may apply, restore and forget.'),
    isPlaylistOpen: flag('A player needs no API key for its playlist.'),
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

/** Builds the OpenAPI descriptions of a ledger's HTML page, and of the `-form` route that the page loads. */
export function describePage(path: string, isSite: boolean): Record<'page' | 'form', OperationDescription> {
  const named = (noun: string): Pick<OperationDescription, 'operationId' | 'tag'> => ({
    operationId: camelCase(`get ${isSite ? 'site' : ''} ${path} ${noun}`),
    tag: segmentsOf(path)[0]!,
  });
  return {
    page: {
      ...named('page'),
      summary: isSite ? "Open the site's page" : 'Open the page',
      responses: {
        200: {
          description: 'A page for a browser. It asks for an API key if it needs one.',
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
