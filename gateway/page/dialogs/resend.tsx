import type { RenderableProps, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { EntryJson } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { requestDryRun, type DryRun } from '../api/writes.js';
import { usePage } from '../context.js';
import { toRow } from '../model/values.js';
import { ConfirmPlan } from './confirm.js';
import { DialogFooter, Dialog } from './dialog.js';
import { EntrySummary, ErrorNotice, ListSection } from './parts.js';
import { PlanView } from './plan.js';

// Dialogs that apply entries again as they are.

/** The dialog that returns removed entries from the list to stop to the ledger. */
export function PutBackDialog({ entries }: { entries: EntryJson[] }): VNode {
  return <ResendDialog caption="Put back" entries={entries} />;
}

/** The dialog in which the operator asserts that `occupied` entries are what the upstream is already running. */
export function TakeOverDialog({ entries }: { entries: EntryJson[] }): VNode {
  const { words } = usePage();
  return (
    <ResendDialog caption="Take over" entries={entries} query={{ assumeRunning: 'true' }}>
      <ListSection
        title="Assumed to be running"
        advice={`The gateway cannot see what the ${words.upstream} has in these places. Go on only if you know that each ${words.key} carries this very ${words.made}.`}
        items={entries}
        renderItem={(entry) => <EntrySummary entry={entry} />}
      />
    </ResendDialog>
  );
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
  const review = (): void => planning.run(() => requestDryRun(rows, query));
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
