import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fieldErrorsOf } from '../api/client.js';
import { useTask } from '../api/use-task.js';
import type { DryRun } from '../api/writes.js';
import { usePage } from '../context.js';
import { formatEntryCount } from '../model/words.js';
import { ConfirmPlan } from './confirm.js';
import { EntrySummary, ListSection } from './parts.js';
import { PlanView } from './plan.js';

/** The dry run of an uploaded file, with a function that repeats it with other options. */
export interface PlannedFile {
  plan: DryRun;
  replan: (options: Record<string, string>) => Promise<DryRun>;
}

/** Shows a file's plan for confirmation, with the option to prune. Changing an option starts a new dry run. */
export function FilePlan({ plan: first, replan, onBack }: PlannedFile & { onBack: () => void }): VNode {
  const { form, words } = usePage();
  const [choice, setChoice] = useState({ prune: false, force: false });
  const planning = useTask<DryRun>();
  const { value: plan = first, error, isBusy, run } = planning;
  const needsForce = fieldErrorsOf(error).some(({ pointer }) => pointer === '/force');

  function choose(prune: boolean, force: boolean): void {
    // While a dry run is in flight, rendering again resets the checkboxes to the options of that dry run.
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
      showsOwnError={needsForce}
    >
      <PlanView plan={plan} />
      <ListSection
        title="Not in the file"
        advice={
          choice.prune
            ? `These will be forgotten. You must then ${words.stop} them on the ${words.upstream} itself.`
            : 'These are kept, unless you choose to forget them.'
        }
        items={plan.absent}
        renderItem={(entry) => <EntrySummary entry={entry} />}
      />
      {(plan.absent.length > 0 || choice.prune) && (
        <label class="choice">
          <input type="checkbox" checked={choice.prune} onChange={() => choose(!choice.prune, false)} />
          Forget what is not in the file (prune)
        </label>
      )}
      {(needsForce || choice.force) && (
        <label class="choice notice warn">
          <input type="checkbox" checked={choice.force} onChange={() => choose(true, !choice.force)} />
          That is a large part of the list. Yes, this is the right file: forget{' '}
          {formatEntryCount(form, plan.absent.length)}.
        </label>
      )}
    </ConfirmPlan>
  );
}
