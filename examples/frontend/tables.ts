import type { components } from './api';

export type Entry = components['schemas']['LineupEntry'];
export type Results = components['schemas']['LineupResults'];
type Channel = components['schemas']['LineupResultEntry'];

/** Text goes in as text, whatever a channel is called. */
export function element(tag: string, className: string, ...content: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...content);
  return made;
}

export function entryRow(entry: Entry, forget: () => void): HTMLElement {
  const button = element('button', '', 'Forget');
  button.title = 'Takes it off this list. It does not stop the stream.';
  button.onclick = forget;
  const row = channelRow(entry, entry.state, entry.problem?.detail);
  row.append(element('td', '', button));
  return row;
}

export function channelRow(channel: Channel, word: string, why = ''): HTMLElement {
  const { number, name, card, destinationHost, destinationPort } = channel;
  const host = destinationHost.includes(':') ? `[${destinationHost}]` : destinationHost;
  const texts = [
    `${number ?? ''}`,
    name ?? '',
    `card ${card}, channel ${channel.channel}`,
    `${host}:${destinationPort}`,
  ];
  const state = element('td', '', element('mark', word, word), element('small', '', why));
  return element('tr', '', ...texts.map((text) => element('td', '', text)), state);
}

/** Such as "3 created, 1 failed.", and then what went wrong. */
export function summarize({ results, warnings = [] }: Results): string {
  const counts = new Map<string, number>();
  for (const { result } of results) counts.set(result, (counts.get(result) ?? 0) + 1);
  const total = [...counts].map(([result, count]) => `${count} ${result}`).join(', ') || 'No channels';
  const failure = results.find(({ result }) => result === 'failed' || result === 'unknown')?.problem?.detail;
  return [`${total}.`, ...warnings, failure ?? []].flat().join('\n');
}
