import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { prepareRestore } from '../api/writes.js';
import { usePage } from '../context.js';
import { mayWrite } from '../model/upstreams.js';
import { formatEntryCount } from '../model/words.js';
import { Confirm } from './confirm.js';
import { Dialog } from './dialog.js';

/** The dialog that confirms a restore, which sends the entries again: all of them, or only those of `upstream`. */
export function RestoreDialog({ upstream }: { upstream?: string | undefined }): VNode {
  const { form, words, rows } = usePage();
  const writable = rows.filter(
    ({ entry }) => mayWrite(form, entry) && (!upstream || entry.upstream === upstream),
  );
  const restore = useMemo(() => prepareRestore(form, upstream), []);
  return (
    <Dialog title={upstream ? `Restore ${upstream}` : 'Restore'}>
      <Confirm caption="Restore" items={writable} send={restore}>
        <p>
          This sends {formatEntryCount(form, writable.length)} again, as after a reboot. What the{' '}
          {words.upstream} still has is left alone, and changes that wait are made where the {words.key} is
          free.
        </p>
        <p class="muted">
          It also recreates anything that someone removed directly on the {words.upstream}. To prevent that,
          forget the {words.entry} first.
        </p>
      </Confirm>
    </Dialog>
  );
}
