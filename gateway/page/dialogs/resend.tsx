import type { RenderableProps, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Entry } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { makePlan, type Plan } from '../api/writes.js';
import { usePage } from '../context.js';
import { toRow } from '../model/values.js';
import { ConfirmPlan } from './confirm.js';
import { Buttons, Dialog } from './dialog.js';
import { About, Failure, Group } from './parts.js';
import { PlanView } from './plan.js';

// Dialogs that apply entries again as they are.

/** Brings entries back from the list to stop. */
export function PutBackDialog({ entries }: { entries: Entry[] }): VNode {
  return <ResendDialog caption="Put back" entries={entries} />;
}

/** Lets the operator vouch that occupied entries are running as they are written. */
export function TakeOverDialog({ entries }: { entries: Entry[] }): VNode {
  const { words } = usePage();
  return (
    <ResendDialog caption="Take over" entries={entries} query={{ assumeRunning: 'true' }}>
      <Group
        title="Assumed to be running"
        advice={`The gateway cannot see what the ${words.upstream} has in these places. Go on only if you know that each ${words.key} carries this very ${words.made}.`}
        items={entries}
        draw={(entry) => <About entry={entry} />}
      />
    </ResendDialog>
  );
}

interface Props {
  caption: string;
  entries: Entry[];
  query?: Record<string, string>;
}

function ResendDialog({ caption, entries, query, children }: RenderableProps<Props>): VNode {
  const { form } = usePage();
  const planning = useTask<Plan>();
  const rows = entries.map((entry) => toRow(form, entry));
  const review = (): void => planning.run(() => makePlan(rows, query));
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
          <Failure error={planning.error} />
          <Buttons />
        </>
      )}
    </Dialog>
  );
}
