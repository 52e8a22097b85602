import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { prepareRestore } from '../api/writes.js';
import { usePage } from '../context.js';
import { mayWrite } from '../model/upstreams.js';
import { showCount } from '../model/words.js';
import { Confirm } from './confirm.js';
import { Dialog } from './dialog.js';

export function RestoreDialog(): VNode {
  const { form, words, rows } = usePage();
  const writable = rows.filter(({ entry }) => mayWrite(form, entry));
  return (
    <Dialog title="Restore">
      <Confirm caption="Restore" items={writable} send={useMemo(prepareRestore, [])}>
        <p>
          This sends {showCount(form, writable.length)} again, as after a reboot. What the {words.upstream}{' '}
          still has is left alone, and changes that wait are made where the {words.key} is free.
        </p>
        <p class="muted">
          It also brings back what someone took off the {words.upstream} itself. To be rid of that, forget it
          first.
        </p>
      </Confirm>
    </Dialog>
  );
}
