import type { VNode } from 'preact';
import type { EntryToStopJson } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { confirmStopped } from '../api/writes.js';
import { usePage } from '../context.js';
import { mayWrite } from '../model/upstreams.js';
import { titleOf } from '../model/values.js';
import { capitalize, formatTime } from '../model/words.js';
import { useFocus } from '../use-focus.js';
import { DialogFooter, Dialog } from './dialog.js';
import { EntrySummary, ErrorNotice, ExpandableList } from './parts.js';
import { PutBackDialog } from './resend.js';

/** The dialog that lists removed entries that may still be running. Each can be marked as stopped, or put back. */
export function ToStopDialog(): VNode {
  const { form, words, toStop, open } = usePage();
  const { error, isBusy, run } = useTask<void>();
  const writable = toStop.filter((entry) => mayWrite(form, entry));
  const putBack = (entries: EntryToStopJson[]): void => open(<PutBackDialog entries={entries} />);
  const tickOff = (entries: EntryToStopJson[]): void => run(() => confirmStopped(form, entries));

  const renderItem = (entry: EntryToStopJson): VNode => (
    <div class="with-buttons">
      <div>
        <EntrySummary entry={entry} />
        <small>
          Removed {formatTime(entry.removedAt)}, by {entry.removedBy}
        </small>
      </div>
      {mayWrite(form, entry) && (
        <div class="buttons">
          <button aria-label={`Put back ${titleOf(form, entry)}`} onClick={() => putBack([entry])}>
            Put back
          </button>
          <button
            aria-label={`Tick off ${titleOf(form, entry)}`}
            aria-busy={isBusy}
            onClick={() => tickOff([entry])}
          >
            Tick off
          </button>
        </div>
      )}
    </div>
  );

  return (
    <Dialog title={`To ${words.stop}`}>
      <div class="listing" tabIndex={-1} ref={useFocus<HTMLDivElement>(toStop.length)}>
        <ErrorNotice error={error} />
        {toStop.length > 0 ? (
          <>
            <p class="muted">
              These were removed from the list, but the gateway cannot {words.stop} anything.{' '}
              {capitalize(words.stop)} each {words.made} on the {words.upstream} itself, and then tick it off.
            </p>
            <ExpandableList items={toStop} renderItem={renderItem} />
          </>
        ) : (
          <p role="status">Nothing is left to {words.stop}.</p>
        )}
      </div>
      <DialogFooter close="Close">
        {writable.length > 1 && (
          <>
            <button onClick={() => putBack(writable)}>Put all back</button>
            <button aria-busy={isBusy} onClick={() => tickOff(writable)}>
              Tick off all
            </button>
          </>
        )}
      </DialogFooter>
    </Dialog>
  );
}
