import type { VNode } from 'preact';
import type { Result, Results } from '../api/types.js';
import { usePage } from '../context.js';
import { reasonOf } from '../model/attention.js';
import { mainFieldsOf } from '../model/columns.js';
import { showPlace, summarize } from '../model/values.js';
import { showCount } from '../model/words.js';
import { About, Changes, Group, Warnings } from './parts.js';

/** What an apply would do. */
export function PlanView({ plan: { results, warnings } }: { plan: Results }): VNode {
  const { form, words } = usePage();
  const having = (wanted: Result['result']): Result[] => results.filter(({ result }) => result === wanted);
  const staying = having('known').filter(({ putBack, replaces }) => !putBack && !replaces);
  const changed = staying.filter(({ changes }) => changes.length > 0);
  const unchanged = staying.length - changed.length;
  const drawChanges = ({ entry, changes }: Result): VNode => (
    <About entry={entry}>
      <Changes changes={changes} />
    </About>
  );
  return (
    <>
      <Warnings warnings={warnings} />
      <Group
        title="Cannot be kept"
        items={having('failed')}
        draw={({ entry, problem }) => <About entry={entry}>{reasonOf(problem)}</About>}
      />
      <Group
        title="Moved"
        advice={`The old ${words.made} keeps running until you ${words.stop} it on the ${words.upstream}.`}
        items={results.filter(({ result, replaces }) => replaces && result !== 'failed')}
        draw={({ entry, replaces }) => (
          <About entry={{ ...entry, ...entry.wanted }}>
            <p class="changes">From {showPlace(form, replaces!)}</p>
          </About>
        )}
      />
      <Group title="Put back" items={having('known').filter(({ putBack }) => putBack)} draw={drawChanges} />
      <Group
        title="New"
        items={having('new').filter(({ replaces }) => !replaces)}
        draw={({ entry }) => (
          <About entry={entry}>
            <p class="changes">{summarize(mainFieldsOf(form), entry)}</p>
          </About>
        )}
      />
      <Group
        title="Replaced"
        advice={`The ${words.key} is in use. The change waits until you ${words.stop} the old ${words.made} on the ${words.upstream} and press Restore.`}
        items={having('differs')}
        draw={drawChanges}
      />
      <Group title="Changed" items={changed} draw={drawChanges} />
      {unchanged > 0 && <p class="muted">{showCount(form, unchanged)} unchanged.</p>}
    </>
  );
}
