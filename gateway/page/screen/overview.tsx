import type { VNode } from 'preact';
import { GATEWAY_URL } from '../api/client.js';
import type { FormUpstream } from '../api/types.js';
import { usePage } from '../context.js';
import { capitalize, formatEntryCount } from '../model/words.js';

const REACHABILITY_BADGES = {
  up: { caption: 'Reachable', tone: 'good' },
  down: { caption: 'Not reachable', tone: 'bad' },
  unknown: { caption: 'Checking', tone: '' },
};

/**
 * On the page of one upstream among several, says so and links to the page for all of them. Otherwise "Nothing needs
 * attention" could be mistaken for a statement about every upstream.
 */
export function SiteLink(): VNode | null {
  const { form, words } = usePage();
  if (form.isSite || form.siteSize < 2) return null;
  return (
    <p class="muted">
      This page shows only <strong>{form.upstreams[0]?.name}</strong>, one of {form.siteSize} {words.upstream}
      s. <a href={`${GATEWAY_URL}upstreams/-${form.path}.html`}>See the whole site</a>
    </p>
  );
}

/** Shows a tile for each upstream, with its reachability and its number of entries. */
export function Overview(): VNode {
  const { form } = usePage();
  return (
    <section class="overview" aria-label="At a glance">
      {form.upstreams.map((upstream) => (
        <UpstreamTile key={upstream.name} {...upstream} />
      ))}
    </section>
  );
}

function UpstreamTile({ name, state, detail }: FormUpstream): VNode {
  const { form, words, rows } = usePage();
  const { caption, tone } = REACHABILITY_BADGES[state];
  const count = rows.filter(({ entry }) => !form.isSite || entry.upstream === name).length;
  return (
    <div class="card tile">
      <p class="heading">
        <strong>{name === 'default' ? capitalize(words.upstream) : name}</strong>{' '}
        <span class={`badge ${tone}`}>{caption}</span>
      </p>
      <p class="muted">{formatEntryCount(form, count)}</p>
      {state === 'down' && (
        <details>
          <summary>Check its power, its network and its login.</summary>
          {detail}
        </details>
      )}
    </div>
  );
}
