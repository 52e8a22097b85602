import type { VNode } from 'preact';
import type { ResultJson, ResultsJson } from '../api/types.js';
import { usePage } from '../context.js';
import { ATTENTION_BADGES, failureReasonOf, isBlockedMove } from '../model/attention.js';
import { idOf } from '../model/values.js';
import { capitalize, formatEntryCount, type Words } from '../model/words.js';
import { useFocus } from '../use-focus.js';
import { DialogFooter } from './dialog.js';
import { EntrySummary, ListSection, Warnings } from './parts.js';

/** Returns the heading and the advice for each result that leaves something for a person to do. */
function describeResults({
  upstream,
  entry,
  made,
  key,
  stop,
}: Words): { result: ResultJson['result']; title: string; advice: string }[] {
  return [
    {
      result: 'failed',
      title: ATTENTION_BADGES.failed.caption,
      advice: `Fix the cause shown with each ${entry}, and try again.`,
    },
    {
      result: 'unknown',
      title: ATTENTION_BADGES.unknown.caption,
      advice: `The ${upstream} has not answered. Press Restore to ask again.`,
    },
    {
      result: 'occupied',
      title: ATTENTION_BADGES.occupied.caption,
      advice: `The ${upstream} already had something on this ${key}. If you know that it is this very ${made}, press “Take over” at the top of the page. Otherwise ${stop} it there, then press Restore.`,
    },
    {
      result: 'differs',
      title: ATTENTION_BADGES.waiting.caption,
      advice: `The old ${made} still has this ${key}. ${capitalize(stop)} it on the ${upstream} itself, then press Restore.`,
    },
  ];
}

/** Shows what an apply or a restore did, and what is left for a person to do. */
export function Outcome({ results, absent = [], warnings }: ResultsJson): VNode {
  const { form, words, toStop } = usePage();
  const created = results.filter(({ result }) => result === 'created').length;
  const present = results.filter(({ result }) => result === 'present');
  const changed = present.filter(({ changes }) => changes.length > 0).length;
  const unresolved = results.filter(({ result }) => result !== 'created' && result !== 'present');
  const counts = [
    [created, 'created'],
    [changed, 'changed'],
    [present.length - changed, 'already there'],
    [unresolved.length, unresolved.length === 1 ? 'needs attention' : 'need attention'],
  ] as const;
  const done = counts
    .filter(([count]) => count > 0)
    .map(([count, what]) => `${formatEntryCount(form, count)} ${what}.`);
  const leftBehind = [...absent, ...results.flatMap(({ replaces }) => (replaces ? [replaces] : []))];
  const leftBehindIds = new Set(leftBehind.map((entry) => idOf(form, entry)));
  return (
    <>
      <p
        class={`notice ${unresolved.length > 0 ? 'warn' : 'good'}`}
        role="status"
        tabIndex={-1}
        ref={useFocus<HTMLParagraphElement>()}
      >
        <strong>Done.</strong> {done.join(' ')}
      </p>
      {describeResults(words).map(({ result, title, advice }) => (
        <ListSection
          key={result}
          title={title}
          advice={advice}
          items={unresolved.filter((each) => each.result === result && !isBlockedMove(each))}
          renderItem={({ entry, problem }) => (
            <EntrySummary entry={entry}>{failureReasonOf(problem ?? entry.problem)}</EntrySummary>
          )}
        />
      ))}
      <ListSection
        title="Not moved"
        advice={`Something else is running on this ${words.key}. ${capitalize(words.stop)} it on the ${words.upstream} itself, then make the change again.`}
        items={unresolved.filter(isBlockedMove)}
        renderItem={({ entry }) => <EntrySummary entry={entry} />}
      />
      <ListSection
        title={`To ${words.stop}`}
        advice={`The gateway cannot ${words.stop} anything. ${capitalize(words.stop)} these on the ${words.upstream} itself. They stay at the top of the page until you tick them off.`}
        items={toStop.filter((entry) => leftBehindIds.has(idOf(form, entry)))}
        renderItem={(entry) => <EntrySummary entry={entry} />}
      />
      {warnings.length > 0 && (
        <details>
          <summary>Warnings ({warnings.length})</summary>
          <Warnings warnings={warnings} />
        </details>
      )}
      <DialogFooter close="Close" />
    </>
  );
}
