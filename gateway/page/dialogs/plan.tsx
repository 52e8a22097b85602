import type { VNode } from 'preact';
import type { Result, Results } from '../api/types.js';
import { usePage } from '../context.js';
import { mainFieldsOf } from '../model/columns.js';
import { reasonOf } from '../model/status.js';
import { summarize } from '../model/values.js';
import { showCount } from '../model/words.js';
import { About, Changes, Group, Warnings } from './parts.js';

/** What an apply would do. */
export function PlanView({ plan: { results, warnings } }: { plan: Results }): VNode {
  const { form, words } = usePage();
  const having = (wanted: Result['result']): Result[] => results.filter(({ result }) => result === wanted);
  const changed = having('known').filter(({ changes }) => changes.length > 0);
  const unchanged = having('known').length - changed.length;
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
        title="New"
        items={having('new')}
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
