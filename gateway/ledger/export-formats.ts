import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { LedgerSelection } from './ledger.js';

/** A file format in which a ledger's entries can be exported. */
export interface ExportFormat {
  /** The extension of its route, as in `GET /lineup.csv`, and its value for `list --format`. */
  extension: string;
  /** The media type, without a charset. Every export is UTF-8 text. */
  mediaType: string;
  /** The format exists only for ledgers with a `playlist`, and `playlist.public` serves it without an API key. */
  isPlaylist?: boolean;
  /** For the OpenAPI document. The `operationId` is the verb, the ledger's path and the noun: `exportLineupCsv`. */
  openapi: { verb: string; noun: string; summary: string; response: string };
  /** Renders the file. It should import its code lazily, because every command loads this table for its options. */
  render: (selection: LedgerSelection) => Promise<string | Buffer>;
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

/** Returns the formats in which these ledgers can be exported together. */
export function listExportFormats(specs: LedgerSpec[]): ExportFormat[] {
  const hasPlaylist = specs.some(({ playlist }) => playlist);
  return EXPORT_FORMATS.filter(({ isPlaylist }) => hasPlaylist || !isPlaylist);
}
