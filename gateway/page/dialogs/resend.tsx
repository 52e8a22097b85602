import type { RenderableProps, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { EntryJson, LedgerForm } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { requestDryRun, type DryRun } from '../api/writes.js';
import { usePage } from '../context.js';
import { idOf, toRow } from '../model/values.js';
import { ConfirmPlan, outdatedDialogError } from './confirm.js';
import { DialogFooter, Dialog } from './dialog.js';
import { EntrySummary, ErrorNotice, ListSection } from './parts.js';
import { PlanView } from './plan.js';

// Dialogs that apply entries again as they are.

/** The dialog that returns removed entries from the list to stop to the ledger. */
export function PutBackDialog({ entries }: { entries: EntryJson[] }): VNode {
  const { form, toStop } = usePage();
  return <ResendDialog caption="Put back" entries={findLatest(form, entries, toStop)} />;
}

/** The dialog in which the operator asserts that `occupied` entries are what the upstream is already running. */
export function TakeOverDialog({ entries }: { entries: EntryJson[] }): VNode {
  const { form, words, rows } = usePage();
  const occupied = rows.map(({ entry }) => entry).filter(({ state }) => state === 'occupied');
  const latest = findLatest(form, entries, occupied);
  return (
    <ResendDialog caption="Take over" entries={latest} query={{ assumeRunning: 'true' }}>
      <ListSection
        title="Assumed to be running"
        advice={`The gateway cannot see what the ${words.upstream} has in these places. Go on only if you know that each ${words.key} carries this very ${words.made}.`}
        items={latest}
        renderItem={(entry) => <EntrySummary entry={entry} />}
      />
    </ResendDialog>
  );
}

/** Returns the chosen entries as the latest listing has them, so that a new plan undoes nobody's recent change. */
function findLatest(form: LedgerForm, chosen: EntryJson[], listed: EntryJson[]): EntryJson[] {
  const ids = new Set(chosen.map((entry) => idOf(form, entry)));
  return listed.filter((entry) => ids.has(idOf(form, entry)));
}

interface Props {
  caption: string;
  entries: EntryJson[];
  query?: Record<string, string>;
}

function ResendDialog({ caption, entries, query, children }: RenderableProps<Props>): VNode {
  const { form } = usePage();
  const planning = useTask<DryRun>();
  const rows = entries.map((entry) => toRow(form, entry));
  const review = (): void =>
    planning.run(() =>
      rows.length > 0 ? requestDryRun(rows, query) : Promise.reject(outdatedDialogError()),
    );
  useEffect(review, []);
  return (
    <Dialog title={caption}>
      {planning.value ? (
        <ConfirmPlan caption={caption} plan={planning.value} planning={planning} onStale={review}>
          {children}
          <PlanView plan={planning.value} />
        </ConfirmPlan>
      ) : (
        <>
          <ErrorNotice error={planning.error} />
          <DialogFooter />
        </>
      )}
    </Dialog>
  );
}
