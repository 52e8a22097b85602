import { isIP } from 'node:net';
import type { UpstreamConfig } from '../../config/config.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { formatAuthority } from '../../support/hosts.js';
import type { Json, JsonObject } from '../../support/json.js';

export interface Channel {
  /** Which of the fields hold the address. */
  playlist: NonNullable<LedgerSpec['playlist']>;
  settings: UpstreamConfig['playlist'];
  fields: JsonObject;
  labels: JsonObject;
}

/** Every entry that may be running, for a player. */
export function channelsToPlaylist(channels: Channel[]): string {
  const lines = channels.flatMap(({ playlist, settings: { udpxy, source }, fields, labels }) => {
    const host = fields[playlist.host] as string;
    const address = formatAuthority(host, fields[playlist.port] as number).replace(
      /[^\w.:[\]-]/gu,
      encodeURIComponent,
    );
    const protocol = playlist.rtp !== undefined && fields[playlist.rtp] === true ? 'rtp' : 'udp';
    const sender = source && canHaveSource(host, source) ? (isIP(source) === 6 ? `[${source}]` : source) : '';
    const attributes = Object.entries({
      'tvg-id': attributeText(labels.tvgId),
      'tvg-chno': attributeText(labels.number),
      'tvg-logo': attributeUrl(labels.logo),
      'group-title': attributeText(labels.group),
      radio: labels.radio === true ? 'true' : '',
    }).map(([name, text]) => text && ` ${name}="${text}"`);
    const relay = udpxy?.replace(/\/+$/, '').replace(/(?<!\/)\/(?:udp|rtp)$/, '');
    return [
      `#EXTINF:-1${attributes.join('')},${title(labels.name) || address}`,
      // Without the @, VLC reads the address as the source.
      relay
        ? `${relay}/${protocol}/${sender && `${sender}@`}${address}`
        : `${protocol}://${sender}@${address}`,
    ];
  });
  return `${['#EXTM3U', ...lines].join('\n')}\n`;
}

/** Only a multicast group of the sender's own family can be joined by source. A name may stand for one. */
function canHaveSource(host: string, source: string): boolean {
  return isIP(host) === 0 || (isIP(host) === isIP(source) && isMulticast(host));
}

/** An IPv4 group written as IPv6, such as ::ffff:239.1.1.1, is none: a player cannot join it. */
export function isMulticast(host: string): boolean {
  return isIP(host) !== 0 && /^(?:22[4-9]\.|23\d\.|ff[\da-f]{2}:)/i.test(host);
}

/** VLC and Jellyfin cut a title at a comma or " - ", so those become a low quote and an en dash. */
function title(label: Json | undefined): string {
  return harmless(label)
    .replaceAll(',', '\u201a')
    .replace(/(?<= )-(?= )/g, '\u2013');
}

/** Some players take the title to begin at the first comma, quoted or not. */
function attributeText(label: Json | undefined): string {
  return harmless(label).replace(/, ?/g, ' ');
}

/** A URL has escapes of its own, so it stays whole. Players search the line for names such as `tvg-name=`. */
function attributeUrl(label: Json | undefined): string {
  if (typeof label !== 'string') return '';
  return label
    .trim()
    .replace(/[\p{Cc}\s",]/gu, encodeURIComponent)
    .replace(/(?<=tvg|group|catchup)-(?=[\w-]{1,20}=)/gi, '%2D');
}

/** M3U has no escapes, so whatever could begin a line or an attribute becomes something that looks like it. */
function harmless(label: Json | undefined): string {
  if (typeof label !== 'string' && typeof label !== 'number') return '';
  return String(label)
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')
    .replaceAll('"', "'")
    .replace(/(?<=\w)=/g, '＝')
    .trim();
}
