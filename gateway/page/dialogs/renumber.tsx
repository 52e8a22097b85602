import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useTask } from '../api/use-task.js';
import { makePlan, type Plan } from '../api/writes.js';
import { usePage } from '../context.js';
import type { Row } from '../model/rows.js';
import { toRow } from '../model/values.js';
import { showCount } from '../model/words.js';
import { useFocus } from '../use-focus.js';
import { ConfirmPlan } from './confirm.js';
import { Buttons, Dialog } from './dialog.js';
import { Failure, submitting } from './parts.js';
import { PlanView } from './plan.js';

/** Numbers the rows that the table shows, in its order. */
export function RenumberDialog({ chosen }: { chosen: Row[] }): VNode {
  const { form, words, rows } = usePage();
  const [first, setFirst] = useState('1');
  const [step, setStep] = useState('1');
  const planning = useTask<Plan>();
  const { value: plan, error, run, reset } = planning;
  const firstField = useFocus<HTMLInputElement>(plan);

  function planNumbers(): Promise<Plan> {
    // The latest, so that nothing is undone or brought back that someone else has changed meanwhile.
    const latest = new Map(rows.map(({ id, entry }) => [id, entry]));
    const entries = chosen.map(({ id }) => latest.get(id)).filter((entry) => entry !== undefined);
    const numberAt = (index: number): number => Number(first) + index * Number(step);
    return makePlan(entries.map((entry, index) => ({ ...toRow(form, entry), number: numberAt(index) })));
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
        <form class="stack" onSubmit={submitting(() => run(planNumbers))}>
          <p>
            This numbers the <strong>{showCount(form, chosen.length)}</strong> in the table, from top to
            bottom. Search, filter and sort first to choose the {words.entries} and their order.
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
          <Failure error={error} />
          <Buttons>
            <button class="primary" disabled={chosen.length === 0}>
              Review
            </button>
          </Buttons>
        </form>
      )}
    </Dialog>
  );
}
