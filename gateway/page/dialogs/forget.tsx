import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { useTask } from '../api/use-task.js';
import { prepareForget } from '../api/writes.js';
import { usePage } from '../context.js';
import type { EntryRow } from '../model/rows.js';
import { titleOf } from '../model/values.js';
import { DialogFooter, Dialog } from './dialog.js';
import { EntrySummary, ErrorNotice } from './parts.js';

/** The dialog that confirms removing an entry from the ledger, which does not stop it on the upstream. */
export function ForgetDialog({ row }: { row: EntryRow }): VNode {
  const { form, words } = usePage();
  const { error, isBusy, run } = useTask<void>();
  const forget = useMemo(() => prepareForget(form, row.entry), [row]);
  const confirm = (button: HTMLElement): void =>
    run(() => forget().then(() => button.closest('dialog')?.close()));
  return (
    <Dialog title={`Forget this ${words.entry}?`}>
      <EntrySummary entry={row.entry} />
      <p>
        It leaves this list{form.playlist && ' and the playlist'}, and no restore brings it back.{' '}
        {row.entry.state === 'failed' ? (
          'Nothing is running for it, so it is deleted, and cannot be put back.'
        ) : (
          <>
            <strong>
              That does not {words.stop} the {words.made}.
            </strong>{' '}
            It stays at the top of the page until you {words.stop} it on the {words.upstream} and tick it off,
            or put it back.
          </>
        )}
      </p>
      {row.entry.wanted && (
        <p class="notice warn">
          This also drops, for good, the change that is waiting here:{' '}
          <strong>{titleOf(form, { ...row.entry, ...row.entry.wanted })}</strong>.
        </p>
      )}
      <ErrorNotice error={error} />
      <DialogFooter>
        <button class="danger" aria-busy={isBusy} onClick={(event) => confirm(event.currentTarget)}>
          {error ? 'Try again' : 'Forget'}
        </button>
      </DialogFooter>
    </Dialog>
  );
}
