import { segmentsOf } from '../../operations/route-path.js';
import { camelCase, type Description, jsonResponse, objectSchema } from '../parts.js';

const text = (description: string): object => ({ type: 'string', description });
const flag = (description: string): object => ({ type: 'boolean', description });
const NAME = { type: 'string' };
const LIMIT = { type: 'number' };

export const COLUMN_TYPES = ['string', 'integer', 'number', 'boolean', 'json'] as const;

const COLUMN = objectSchema(
  {
    name: NAME,
    type: {
      type: 'string',
      enum: COLUMN_TYPES,
      description: '`json` is a list, a struct, or one of several types.',
    },
    isLabel: flag('It is kept, and never sent.'),
    isRequired: flag('A row must give it.'),
    isWorkedOut: flag('Where a row leaves it out, it is worked out at each sending.'),
    description: NAME,
    default: {},
    example: {},
    enum: { type: 'array', items: {} },
    minimum: LIMIT,
    maximum: LIMIT,
    maxLength: LIMIT,
  },
  ['description', 'default', 'example', 'enum', 'minimum', 'maximum', 'maxLength'],
);

const UPSTREAM = objectSchema(
  {
    name: NAME,
    state: { type: 'string', enum: ['unknown', 'up', 'down'] },
    detail: text('Why it is down.'),
    mayWrite: flag('The caller may apply, restore and forget.'),
    isPlaylistOpen: flag('A player needs no key for its playlist.'),
  },
  ['detail'],
);

const FORM = objectSchema(
  {
    path: text("The ledger's path below each upstream."),
    isSite: flag('Entries and rows have an `upstream`.'),
    siteSize: { type: 'integer', description: 'How many upstreams with this ledger the caller may use.' },
    columns: { type: 'array', items: { title: 'LedgerColumn', ...COLUMN } },
    key: { type: 'array', items: NAME },
    playlist: objectSchema({ host: NAME, port: NAME, rtp: NAME }, ['rtp']),
    upstreams: { type: 'array', items: { title: 'LedgerUpstream', ...UPSTREAM } },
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
          content: { 'text/html': { schema: NAME } },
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
