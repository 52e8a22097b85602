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

/** Every entry that may be running, for a player. The labels `name`, `number` and `group` describe it. */
export function channelsToPlaylist(channels: Channel[]): string {
  const lines = channels.flatMap(({ playlist, settings: { udpxy }, fields, labels }) => {
    const host = fields[playlist.host] as string;
    const address = formatAuthority(host, fields[playlist.port] as number).replace(
      /[^\w.:[\]-]/gu,
      encodeURIComponent,
    );
    const protocol = playlist.rtp !== undefined && fields[playlist.rtp] === true ? 'rtp' : 'udp';
    const attributes = attribute('tvg-chno', labels.number) + attribute('group-title', labels.group);
    return [
      `#EXTINF:-1${attributes},${harmless(labels.name) || address}`,
      // Without the @, VLC reads the address as the source.
      udpxy ? `${udpxy.replace(/\/+$/, '')}/${protocol}/${address}` : `${protocol}://@${address}`,
    ];
  });
  return `${['#EXTM3U', ...lines].join('\n')}\n`;
}

function attribute(name: string, label: Json | undefined): string {
  // Some players take the title to begin at the first comma, quoted or not.
  const text = harmless(label).replace(/, ?/g, ' ');
  return text && ` ${name}="${text}"`;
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
