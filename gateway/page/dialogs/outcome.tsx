import type { VNode } from 'preact';
import type { Result, Results } from '../api/types.js';
import { usePage } from '../context.js';
import { ATTENTION_BADGES, reasonOf } from '../model/attention.js';
import { idOf } from '../model/values.js';
import { capitalize, showCount, type Words } from '../model/words.js';
import { useFocus } from '../use-focus.js';
import { Buttons } from './dialog.js';
import { About, Group, Warnings } from './parts.js';

/** The heading and the advice for each result that leaves something for a person to do. */
function describeResults({
  upstream,
  entry,
  made,
  key,
  stop,
}: Words): { result: Result['result']; title: string; advice: string }[] {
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

/** What an apply or a restore did, and what is left for a person to do. */
export function Outcome({ results, absent = [], warnings }: Results): VNode {
  const { form, words, toStop } = usePage();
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
  const leftBehind = [...absent, ...results.flatMap(({ replaces }) => (replaces ? [replaces] : []))];
  const leftBehindIds = new Set(leftBehind.map((entry) => idOf(form, entry)));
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
      {describeResults(words).map(({ result, title, advice }) => (
        <Group
          key={result}
          title={title}
          advice={advice}
          items={troubled.filter((each) => each.result === result)}
          draw={({ entry, problem }) => <About entry={entry}>{reasonOf(problem ?? entry.problem)}</About>}
        />
      ))}
      <Group
        title={`To ${words.stop}`}
        advice={`The gateway cannot ${words.stop} anything. ${capitalize(words.stop)} these on the ${words.upstream} itself. They stay at the top of the page until you tick them off.`}
        items={toStop.filter((entry) => leftBehindIds.has(idOf(form, entry)))}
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
