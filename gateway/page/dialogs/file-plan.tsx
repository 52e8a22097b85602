import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fieldErrorsOf } from '../api/client.js';
import { useTask } from '../api/use-task.js';
import type { Plan } from '../api/writes.js';
import { usePage } from '../context.js';
import { showCount } from '../model/words.js';
import { ConfirmPlan } from './confirm.js';
import { About, Group } from './parts.js';
import { PlanView } from './plan.js';

export interface PlannedFile {
  plan: Plan;
  replan: (options: Record<string, string>) => Promise<Plan>;
}

/** A file's plan, with the choice to prune. Each choice gets a dry run of its own. */
export function FilePlan({ plan: first, replan, onBack }: PlannedFile & { onBack: () => void }): VNode {
  const { form, words } = usePage();
  const [choice, setChoice] = useState({ prune: false, force: false });
  const planning = useTask<Plan>();
  const { value: plan = first, error, isBusy, run } = planning;
  const isTooMuch = fieldErrorsOf(error).some(({ pointer }) => pointer === '/force');

  function choose(prune: boolean, force: boolean): void {
    // While a dry run is under way, the boxes spring back to the choice that it is for.
    if (isBusy) return setChoice({ ...choice });
    setChoice({ prune, force });
    run(() => replan({ prune: String(prune), force: String(force) }));
  }

  return (
    <ConfirmPlan
      caption="Apply"
      plan={plan}
      planning={planning}
      onStale={() => choose(choice.prune, choice.force)}
      onBack={onBack}
      showsOwnError={isTooMuch}
    >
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
      {(isTooMuch || choice.force) && (
        <label class="choice notice warn">
          <input type="checkbox" checked={choice.force} onChange={() => choose(true, !choice.force)} />
          That is a large part of the list. Yes, this is the right file: forget{' '}
          {showCount(form, plan.absent.length)}.
        </label>
      )}
    </ConfirmPlan>
  );
}
