import type { VNode } from 'preact';
import type { Results } from '../api/types.js';
import { usePage } from '../context.js';
import { reasonOf, STATUSES, statusOf, TROUBLES } from '../model/status.js';
import { capitalize, showCount } from '../model/words.js';
import { useFocus } from '../use-focus.js';
import { Buttons } from './dialog.js';
import { About, Group, Warnings } from './parts.js';

/** What an apply or a restore did, and what is left for a person to do. */
export function Outcome({ results, absent = [], pruned, warnings }: Results): VNode {
  const { form, words } = usePage();
  const created = results.filter(({ result }) => result === 'created').length;
  const present = results.filter(({ result }) => result === 'present');
  const changed = present.filter(({ changes }) => changes.length > 0).length;
  const troubled = results.filter(({ result }) => result !== 'created' && result !== 'present');
  const counts = [
    [created, 'created'],
    [changed, 'changed'],
    [present.length - changed, 'already there'],
    [troubled.length, troubled.length === 1 ? 'needs attention' : 'need attention'],
  ] as const;
  const done = counts
    .filter(([count]) => count > 0)
    .map(([count, what]) => `${showCount(form, count)} ${what}.`);
  const left = troubled.map(({ entry, problem = entry.problem }) => ({ ...entry, problem }));
  return (
    <>
      <p
        class={`notice ${troubled.length > 0 ? 'warn' : 'good'}`}
        role="status"
        tabIndex={-1}
        ref={useFocus<HTMLParagraphElement>()}
      >
        <strong>Done.</strong> {done.join(' ')}
      </p>
      {TROUBLES.map((status) => (
        <Group
          key={status}
          title={STATUSES[status].caption}
          advice={STATUSES[status].advise(words)}
          items={left.filter((entry) => statusOf(entry) === status)}
          draw={(entry) => <About entry={entry}>{reasonOf(entry.problem)}</About>}
        />
      ))}
      <Group
        title="Forgotten"
        advice={`The gateway cannot ${words.stop} anything. ${capitalize(words.stop)} these on the ${words.upstream} itself.`}
        items={pruned ? absent : []}
        draw={(entry) => <About entry={entry} />}
      />
      {warnings.length > 0 && (
        <details>
          <summary>Warnings ({warnings.length})</summary>
          <Warnings warnings={warnings} />
        </details>
      )}
      <Buttons close="Close" />
    </>
  );
}
