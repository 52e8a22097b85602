import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useTask } from '../api/use-task.js';
import { requestDryRun, type DryRun } from '../api/writes.js';
import { usePage } from '../context.js';
import type { EntryRow } from '../model/rows.js';
import { toRow } from '../model/values.js';
import { formatEntryCount } from '../model/words.js';
import { useFocus } from '../use-focus.js';
import { ConfirmPlan } from './confirm.js';
import { DialogFooter, Dialog } from './dialog.js';
import { ErrorNotice, createSubmitHandler } from './parts.js';
import { PlanView } from './plan.js';

/** The dialog that gives the chosen rows new `number` labels in order, from a first number and a step. */
export function RenumberDialog({ chosen }: { chosen: EntryRow[] }): VNode {
  const { form, words, rows } = usePage();
  const [first, setFirst] = useState('1');
  const [step, setStep] = useState('1');
  const planning = useTask<DryRun>();
  const { value: plan, error, run, reset } = planning;
  const firstField = useFocus<HTMLInputElement>(plan);

  function planNumbers(): Promise<DryRun> {
    // The entries are taken from the latest listing, so that someone else's recent edit or removal is not undone.
    const latest = new Map(rows.map(({ id, entry }) => [id, entry]));
    const entries = chosen.map(({ id }) => latest.get(id)).filter((entry) => entry !== undefined);
    const numberAt = (index: number): number => Number(first) + index * Number(step);
    return requestDryRun(entries.map((entry, index) => ({ ...toRow(form, entry), number: numberAt(index) })));
  }

  return (
    <Dialog title="Renumber">
      {plan ? (
        <ConfirmPlan
          caption="Renumber"
          plan={plan}
          planning={planning}
          onStale={() => run(planNumbers)}
          onBack={reset}
        >
          <PlanView plan={plan} />
        </ConfirmPlan>
      ) : (
        <form class="stack" onSubmit={createSubmitHandler(() => run(planNumbers))}>
          <p>
            This numbers the <strong>{formatEntryCount(form, chosen.length)}</strong> in the table, from top
            to bottom. Search, filter and sort first to choose the {words.entries} and their order.
          </p>
          <div class="fields">
            <label class="control">
              First number
              <input
                ref={firstField}
                type="number"
                required
                min={0}
                value={first}
                onInput={(event) => setFirst(event.currentTarget.value)}
              />
            </label>
            <label class="control">
              Step
              <input
                type="number"
                required
                min={1}
                value={step}
                onInput={(event) => setStep(event.currentTarget.value)}
              />
            </label>
          </div>
          <ErrorNotice error={error} />
          <DialogFooter>
            <button class="primary" disabled={chosen.length === 0}>
              Review
            </button>
          </DialogFooter>
        </form>
      )}
    </Dialog>
  );
}
