import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Selection } from './ledger.js';

/** A file format in which a ledger's entries can be exported. */
export interface ExportFormat {
  /** The extension of its route, as in `GET /lineup.csv`, and its value for `list --format`. */
  extension: string;
  /** Without a charset. Every export is UTF-8 text. */
  mediaType: string;
  /** Only a ledger that declares a `playlist` has such a format, and `playlist.public` serves it without a key. */
  isPlaylist?: boolean;
  /** For the OpenAPI document. The `operationId` is the verb, the ledger's path and the noun: `exportLineupCsv`. */
  openapi: { verb: string; noun: string; summary: string; response: string };
  /** Imports its code when it is called, because every command loads this table to build its options. */
  render: (selection: Selection) => Promise<string | Buffer>;
}

/** The routes, their OpenAPI descriptions and the choices of `list --format` are all made from this table. */
export const EXPORT_FORMATS: ExportFormat[] = [
  {
    extension: 'csv',
    mediaType: 'text/csv',
    openapi: {
      verb: 'export',
      noun: 'csv',
      summary: 'Get the entries as CSV',
      response: 'A file that can be applied as it is.',
    },
    render: async (selection) => (await import('./views.js')).toCsv(selection),
  },
  {
    extension: 'm3u',
    mediaType: 'audio/x-mpegurl',
    isPlaylist: true,
    openapi: {
      verb: 'get',
      noun: 'playlist',
      summary: 'Get the playlist',
      response: 'M3U, with every entry that is not `failed`.',
    },
    render: async (selection) => (await import('./views.js')).toPlaylist(selection),
  },
];

/** The formats in which these ledgers can be exported together. */
export function listExportFormats(specs: LedgerSpec[]): ExportFormat[] {
  const hasPlaylist = specs.some(({ playlist }) => playlist);
  return EXPORT_FORMATS.filter(({ isPlaylist }) => hasPlaylist || !isPlaylist);
}
