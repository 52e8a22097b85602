import type { VNode } from 'preact';
import { ROOT } from '../api/client.js';
import type { Upstream } from '../api/types.js';
import { usePage } from '../context.js';
import { capitalize, showCount } from '../model/words.js';

const REACH = {
  up: { caption: 'Reachable', tone: 'good' },
  down: { caption: 'Not reachable', tone: 'bad' },
  unknown: { caption: 'Checking', tone: '' },
};

/** On the page of one upstream among several, says so. Its all-clear would otherwise pass for the whole site's. */
export function SiteLink(): VNode | null {
  const { form, words } = usePage();
  if (form.isSite || form.siteSize < 2) return null;
  return (
    <p class="muted">
      This page shows only <strong>{form.upstreams[0]?.name}</strong>, one of {form.siteSize} {words.upstream}
      s. <a href={`${ROOT}upstreams/-${form.path}.html`}>See the whole site</a>
    </p>
  );
}

/** A tile for each upstream. */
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

function UpstreamTile({ name, state, detail }: Upstream): VNode {
  const { form, words, rows } = usePage();
  const { caption, tone } = REACH[state];
  const count = rows.filter(({ entry }) => !form.isSite || entry.upstream === name).length;
  return (
    <div class="card tile">
      <p class="heading">
        <strong>{name === 'default' ? capitalize(words.upstream) : name}</strong>{' '}
        <span class={`badge ${tone}`}>{caption}</span>
      </p>
      <p class="muted">{showCount(form, count)}</p>
      {state === 'down' && (
        <details>
          <summary>Check its power, its network and its login.</summary>
          {detail}
        </details>
      )}
    </div>
  );
}
