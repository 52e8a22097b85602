import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { jsonToScalar } from '../../json/json-to-scalar.js';
import { type Json, ownMember, pointerTo, setMember } from '../../support/json.js';
import { quoted, type Row } from './rows.js';

const ADDRESS = /^(?:(udp|rtp):\/\/)?(?:([^@/]*)@)?(?:\[([^\]]+)\]|([^\s:/@[\]]+))(?:\s*:\s*(\d+))?\/?$/i;

/**
 * Parses an address such as rtp://@239.1.1.1:5004, and sets the row's host, port and RTP fields from it. It adds an
 * error to the row if the address is invalid, or disagrees with a value that the row has in a separate column.
 */
export function expandDestination(
  row: Row,
  heading: string,
  address: Json,
  playlist: NonNullable<LedgerSpec['playlist']>,
): void {
  const headings = new Map(row.headings);
  row.headings = headings;
  for (const name of [playlist.host, playlist.port])
    if (ownMember(row.values, name) === undefined) headings.set(name, heading);
  const reportError = (detail: string): void => {
    headings.set('destination', heading);
    row.errors.push({ pointer: pointerTo('', 'destination'), detail });
  };

  const text = typeof address === 'string' ? address.trim() : JSON.stringify(address);
  const [, scheme, source, ipv6, host = ipv6, port] = ADDRESS.exec(text.slice(0, 1000)) ?? [];
  if (host === undefined || (port ?? ownMember(row.values, playlist.port)) === undefined) {
    return reportError(
      `Must be a host and a port, such as 239.1.1.1:1234, rtp://@239.1.1.1:5004 or [ff05::1]:1234. It is ${quoted(text)}.`,
    );
  }
  if (source) return reportError('Names a source. Leave it out here, and set playlist.source.');
  const isRtp = scheme === undefined ? undefined : scheme.toLowerCase() === 'rtp';
  if (isRtp && playlist.rtp === undefined)
    return reportError('Asks for RTP, and this ledger has no field for that.');

  const parts: [string | undefined, Json | undefined][] = [
    [playlist.host, host],
    [playlist.port, port],
    [playlist.rtp, isRtp],
  ];
  for (const [name, value] of parts) {
    if (name === undefined || value === undefined) continue;
    const own = ownMember(row.values, name) ?? undefined;
    if (own === undefined) setMember(row.values, name, value);
    else if (!agrees(own, value))
      reportError(`Disagrees with the column ${quoted(headings.get(name) ?? name)}.`);
  }
}

function agrees(own: Json, part: Json): boolean {
  if (typeof part === 'boolean') return jsonToScalar.boolean(own) === part;
  return typeof own !== 'object' && String(own).toLowerCase() === (part as string).toLowerCase();
}
