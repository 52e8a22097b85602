import type { VNode } from 'preact';
import type { ResultJson, ResultsJson } from '../api/types.js';
import { usePage } from '../context.js';
import { failureReasonOf, isBlockedMove } from '../model/attention.js';
import { mainFieldsOf } from '../model/columns.js';
import { formatKeyAndUpstream, summarize } from '../model/values.js';
import { formatEntryCount } from '../model/words.js';
import { EntrySummary, Changes, ListSection, Warnings } from './parts.js';

/** Shows what an apply would do, with the rows of a dry run grouped by their predicted result. */
export function PlanView({ plan: { results, warnings } }: { plan: ResultsJson }): VNode {
  const { form, words } = usePage();
  const withResult = (wanted: ResultJson['result']): ResultJson[] =>
    results.filter(({ result }) => result === wanted);
  const staying = withResult('known').filter(({ putBack, replaces }) => !putBack && !replaces);
  const changed = staying.filter(({ changes }) => changes.length > 0);
  const unchanged = staying.length - changed.length;
  const renderChanges = ({ entry, changes }: ResultJson): VNode => (
    <EntrySummary entry={entry}>
      <Changes changes={changes} />
    </EntrySummary>
  );
  return (
    <>
      <Warnings warnings={warnings} />
      <ListSection
        title="Cannot be stored"
        items={withResult('failed')}
        renderItem={({ entry, problem }) => (
          <EntrySummary entry={entry}>{failureReasonOf(problem)}</EntrySummary>
        )}
      />
      <ListSection
        title="Moved"
        advice={`The old ${words.made} keeps running until you ${words.stop} it on the ${words.upstream}.`}
        items={results.filter(({ result, replaces }) => replaces && result !== 'failed')}
        renderItem={({ entry, replaces }) => (
          <EntrySummary entry={{ ...entry, ...entry.wanted }}>
            <p class="changes">From {formatKeyAndUpstream(form, replaces!)}</p>
          </EntrySummary>
        )}
      />
      <ListSection
        title="Put back"
        items={withResult('known').filter(({ putBack }) => putBack)}
        renderItem={renderChanges}
      />
      <ListSection
        title="New"
        items={withResult('new').filter(({ replaces }) => !replaces)}
        renderItem={({ entry }) => (
          <EntrySummary entry={entry}>
            <p class="changes">{summarize(mainFieldsOf(form), entry)}</p>
          </EntrySummary>
        )}
      />
      <ListSection
        title="Replaced"
        advice={`The ${words.key} is in use. The change waits until you ${words.stop} the old ${words.made} on the ${words.upstream} and press Restore.`}
        items={withResult('differs').filter((each) => !isBlockedMove(each))}
        renderItem={renderChanges}
      />
      <ListSection title="Changed" items={changed} renderItem={renderChanges} />
      {unchanged > 0 && <p class="muted">{formatEntryCount(form, unchanged)} unchanged.</p>}
    </>
  );
}
