import type { RenderableProps, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hasProblemCode, ProblemError } from '../api/client.js';
import type { EntryJson, ResultsJson } from '../api/types.js';
import { type AsyncTask, useTask } from '../api/use-task.js';
import type { DryRun } from '../api/writes.js';
import { usePage } from '../context.js';
import { idOf } from '../model/values.js';
import { useFocus } from '../use-focus.js';
import { DialogFooter } from './dialog.js';
import { Outcome } from './outcome.js';
import { ErrorNotice } from './parts.js';

interface Props {
  /** The caption of the button that confirms. */
  caption: string;
  /** What is about to be sent. */
  items: { entry: EntryJson }[];
  /** Performs the write. While it is undefined, the button is disabled. */
  send: (() => Promise<ResultsJson>) | undefined;
  onBack?: (() => void) | undefined;
}

/** Asks the user to confirm a write that its children describe. It then shows the progress, and finally the outcome. */
export function Confirm({ caption, items, send, onBack, children }: RenderableProps<Props>): VNode {
  const { value, error, isBusy, run } = useTask<ResultsJson>();
  const start = useFocus<HTMLDivElement>(error);
  if (value) return <Outcome {...value} />;
  if (isBusy) return <Progress entries={items.map(({ entry }) => entry)} />;
  return (
    <div class="stack" tabIndex={-1} ref={start}>
      <ErrorNotice error={error} />
      {children}
      <DialogFooter>
        {onBack && <button onClick={onBack}>Back</button>}
        <button class="primary" disabled={!send} onClick={() => run(send!)}>
          {error && !hasProblemCode(error, 'plan-changed') ? 'Try again' : caption}
        </button>
      </DialogFooter>
    </div>
  );
}

/** Creates the error for a dialog whose entries someone else has changed so much that it cannot make a new plan. */
export function outdatedDialogError(): ProblemError {
  const detail =
    'Someone has changed, moved or removed this meanwhile. Close this dialog, and look at the list again.';
  return new ProblemError({ code: 'plan-changed', detail });
}

interface PlanProps extends Pick<Props, 'caption' | 'onBack'> {
  plan: DryRun;
  /** The dry run. The plan cannot be applied while a newer one is being made, or after that has failed. */
  planning: AsyncTask<DryRun>;
  /** Starts a new dry run, because the gateway has refused the plan as out of date. */
  onStale: () => void;
  /** The children show why `planning` failed, so this component does not. */
  showsOwnError?: boolean;
}

/** Confirms and applies exactly the plan that its children show. If that is out of date, it asks for a new review. */
export function ConfirmPlan(props: RenderableProps<PlanProps>): VNode {
  const { caption, plan, planning, onStale, onBack, showsOwnError, children } = props;

  async function apply(): Promise<ResultsJson> {
    try {
      return await plan.apply();
    } catch (error) {
      if (!hasProblemCode(error, 'plan-changed')) throw error;
      onStale();
      const detail = 'Nothing was sent, because someone has changed the list meanwhile. Review the new plan.';
      throw new ProblemError({ code: 'plan-changed', detail });
    }
  }

  const send = planning.isBusy || planning.error ? undefined : apply;
  return (
    <Confirm caption={caption} items={plan.results} send={send} onBack={onBack}>
      {children}
      {!showsOwnError && <ErrorNotice error={planning.error} />}
    </Confirm>
  );
}

/**
 * Shows a progress bar. An apply responds only when it has finished, so progress is read from the live listing, in
 * which each call updates its entry's `checkedAt`.
 */
function Progress({ entries }: { entries: EntryJson[] }): VNode {
  const { form, rows } = usePage();
  const [before] = useState(() => {
    const times = new Map(rows.map(({ id, entry }) => [id, entry.checkedAt]));
    return new Map(entries.map((entry) => idOf(form, entry)).map((id) => [id, times.get(id)]));
  });
  const done = rows.filter(({ id, entry }) => before.has(id) && before.get(id) !== entry.checkedAt).length;
  return (
    <div class="stack" tabIndex={-1} ref={useFocus<HTMLDivElement>()}>
      <label class="control">
        Sent {done.toLocaleString('en')} of {entries.length.toLocaleString('en')}
        <progress max={entries.length} value={done} />
      </label>
      <p class="muted">It goes on if you close this.</p>
      <DialogFooter close="Close" />
    </div>
  );
}
