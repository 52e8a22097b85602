import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fieldErrorsOf, Refusal } from '../api/client.js';
import type { Results } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import type { Plan } from '../api/writes.js';
import { usePage } from '../context.js';
import { idOf } from '../model/values.js';
import { showCount } from '../model/words.js';
import { Confirm } from './confirm.js';
import { About, Failure, Group } from './parts.js';
import { PlanView } from './plan.js';

export interface PlannedFile {
  plan: Plan;
  replan: (options: Record<string, string>) => Promise<Plan>;
}

/** A file's plan, with the choice to prune. Each choice gets a dry run of its own. */
export function FilePlan({ plan: first, replan, onBack }: PlannedFile & { onBack: () => void }): VNode {
  const { form, words } = usePage();
  const [choice, setChoice] = useState({ prune: false, force: false });
  const { value: plan = first, error, isBusy, run } = useTask<Plan>();
  const isTooMuch = fieldErrorsOf(error).some(({ pointer }) => pointer === '/force');

  function choose(prune: boolean, force: boolean): void {
    // While a dry run is under way, the boxes spring back to the choice that it is for.
    if (isBusy) return setChoice({ ...choice });
    setChoice({ prune, force });
    run(() => replan({ prune: String(prune), force: String(force) }));
  }

  /** A prune must not forget what someone else has added since the plan was shown. */
  async function apply(): Promise<Results> {
    const latest = choice.prune ? await replan({ prune: 'true', force: String(choice.force) }) : plan;
    const shown = new Set(plan.absent.map((entry) => idOf(form, entry)));
    if (latest.absent.every((entry) => shown.has(idOf(form, entry)))) return plan.apply();
    run(() => Promise.resolve(latest));
    const detail = 'Nothing was sent, as more is absent now than before. Look over the plan again.';
    throw new Refusal({ code: 'conflict', detail });
  }

  return (
    <Confirm caption="Apply" items={plan.results} send={isBusy || error ? undefined : apply} onBack={onBack}>
      <PlanView plan={plan} />
      <Group
        title="Not in the file"
        advice={
          choice.prune
            ? `These will be forgotten. You must then ${words.stop} them on the ${words.upstream} itself.`
            : 'These are kept, unless you choose to forget them.'
        }
        items={plan.absent}
        draw={(entry) => <About entry={entry} />}
      />
      {(plan.absent.length > 0 || choice.prune) && (
        <label class="choice">
          <input type="checkbox" checked={choice.prune} onChange={() => choose(!choice.prune, false)} />
          Forget what is not in the file (prune)
        </label>
      )}
      {isTooMuch || choice.force ? (
        <label class="choice notice warn">
          <input type="checkbox" checked={choice.force} onChange={() => choose(true, !choice.force)} />
          That is a large part of the list. Yes, this is the right file: forget{' '}
          {showCount(form, plan.absent.length)}.
        </label>
      ) : (
        <Failure error={error} />
      )}
    </Confirm>
  );
}
