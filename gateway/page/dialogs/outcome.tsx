import type { VNode } from 'preact';
import type { Result, Results } from '../api/types.js';
import { usePage } from '../context.js';
import { reasonOf, STATUS_NAMES, STATUSES, statusOf } from '../model/status.js';
import { capitalize, countOf } from '../model/words.js';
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
  const problemOf = ({ entry, problem }: Result): typeof entry.problem => problem ?? entry.problem;
  return (
    <>
      <p
        class={`notice ${troubled.length > 0 ? 'warn' : 'good'}`}
        role="status"
        tabIndex={-1}
        ref={useFocus<HTMLParagraphElement>()}
      >
        <strong>Done.</strong>{' '}
        {counts
          .filter(([count]) => count > 0)
          .map(([count, what]) => `${countOf(form, count)} ${what}.`)
          .join(' ')}
      </p>
      {STATUS_NAMES.filter((status) => status !== 'fine').map((status) => (
        <Group
          key={status}
          title={STATUSES[status].caption}
          advice={STATUSES[status].advise(words)}
          items={troubled.filter(
            (result) => statusOf({ ...result.entry, problem: problemOf(result) }) === status,
          )}
          draw={(result) => <About entry={result.entry}>{reasonOf(problemOf(result))}</About>}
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
