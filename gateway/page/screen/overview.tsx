import type { VNode } from 'preact';
import type { Upstream } from '../api/types.js';
import { usePage } from '../context.js';
import { capitalize, showCount } from '../model/words.js';

const REACH = {
  up: { caption: 'Reachable', tone: 'good' },
  down: { caption: 'Not reachable', tone: 'bad' },
  unknown: { caption: 'Checking', tone: '' },
};

export function Overview(): VNode {
  const { form, words, rows } = usePage();
  const fine = rows.filter(({ status }) => status === 'fine').length;
  const troubled = rows.length - fine;
  return (
    <section class="overview" aria-label="At a glance">
      {rows.length > 0 && (
        <>
          <p class="card tile">
            <strong class="figure">
              {fine.toLocaleString('en')} <span class="muted">of {rows.length.toLocaleString('en')}</span>
            </strong>{' '}
            <span class="muted">{words.entries} accepted</span>
          </p>
          <p class="card tile">
            <strong class={troubled > 0 ? 'figure warn' : 'figure'}>{troubled.toLocaleString('en')}</strong>{' '}
            <span class="muted">{troubled === 1 ? 'needs' : 'need'} attention</span>
          </p>
        </>
      )}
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
    <div class="card tile upstream">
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
