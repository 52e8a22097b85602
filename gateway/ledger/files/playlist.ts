import { isIP } from 'node:net';
import type { UpstreamConfig } from '../../config/config.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { formatAuthority } from '../../support/hosts.js';
import type { Json, JsonObject } from '../../support/json.js';

/** An entry, with the settings that are needed to write it into a playlist. */
export interface Channel {
  /** Which of the fields hold the address. */
  playlist: NonNullable<LedgerSpec['playlist']>;
  settings: UpstreamConfig['playlist'];
  fields: JsonObject;
  labels: JsonObject;
}

/** Renders channels as the text of an M3U playlist. */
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
      `#EXTINF:-1${attributes.join('')},${titleText(labels.name) || address}`,
      // Without the @, VLC reads the address as the source.
      relay
        ? `${relay}/${protocol}/${sender && `${sender}@`}${address}`
        : `${protocol}://${sender}@${address}`,
    ];
  });
  return `${['#EXTM3U', ...lines].join('\n')}\n`;
}

/**
 * Whether a player can join this host with a source filter. That needs a multicast group in the same address family as
 * the source. A host name is allowed, since it may resolve to such a group.
 */
function canHaveSource(host: string, source: string): boolean {
  return isIP(host) === 0 || (isIP(host) === isIP(source) && isMulticast(host));
}

/**
 * Whether a host is a multicast IP address. An IPv4 group written as IPv6, such as ::ffff:239.1.1.1, does not count,
 * because a player cannot join it.
 */
export function isMulticast(host: string): boolean {
  return isIP(host) !== 0 && /^(?:22[4-9]\.|23\d\.|ff[\da-f]{2}:)/i.test(host);
}

/** VLC and Jellyfin cut a title at a comma or " - ", so those become a low quote and an en dash. */
function titleText(label: Json | undefined): string {
  return sanitize(label)
    .replaceAll(',', '\u201a')
    .replace(/(?<= )-(?= )/g, '\u2013');
}

/** Removes commas from an attribute, because some players start the title at the first comma, even inside quotes. */
function attributeText(label: Json | undefined): string {
  return sanitize(label).replace(/, ?/g, ' ');
}

/**
 * Percent-encodes the unsafe characters of a URL, so that it still works. That includes the hyphen in text such as
 * `tvg-name=`, because players search the whole line for attribute names.
 */
function attributeUrl(label: Json | undefined): string {
  if (typeof label !== 'string') return '';
  return label
    .trim()
    .replace(/[\p{Cc}\s",]/gu, encodeURIComponent)
    .replace(/(?<=tvg|group|catchup)-(?=[\w-]{1,20}=)/gi, '%2D');
}

/** Replaces characters that could begin a new line or an attribute with look-alikes, because M3U has no escapes. */
function sanitize(label: Json | undefined): string {
  if (typeof label !== 'string' && typeof label !== 'number') return '';
  return String(label)
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')
    .replaceAll('"', "'")
    .replace(/(?<=\w)=/g, '＝')
    .trim();
}
