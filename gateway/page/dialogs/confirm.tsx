import type { RenderableProps, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hasCode, Refusal } from '../api/client.js';
import type { Entry, Results } from '../api/types.js';
import { type Task, useTask } from '../api/use-task.js';
import type { Plan } from '../api/writes.js';
import { usePage } from '../context.js';
import { idOf } from '../model/values.js';
import { useFocus } from '../use-focus.js';
import { Buttons } from './dialog.js';
import { Outcome } from './outcome.js';
import { Failure } from './parts.js';

interface Props {
  /** On the button. */
  caption: string;
  /** What is about to be sent. */
  items: { entry: Entry }[];
  /** Absent while something stands in the way. */
  send: (() => Promise<Results>) | undefined;
  onBack?: (() => void) | undefined;
}

/** The last steps of a write: what is about to happen, its progress, and its outcome. */
export function Confirm({ caption, items, send, onBack, children }: RenderableProps<Props>): VNode {
  const { value, error, isBusy, run } = useTask<Results>();
  const start = useFocus<HTMLDivElement>(error);
  if (value) return <Outcome {...value} />;
  if (isBusy) return <Progress entries={items.map(({ entry }) => entry)} />;
  return (
    <div class="stack" tabIndex={-1} ref={start}>
      <Failure error={error} />
      {children}
      <Buttons>
        {onBack && <button onClick={onBack}>Back</button>}
        <button class="primary" disabled={!send} onClick={() => run(send!)}>
          {error && !hasCode(error, 'plan-changed') ? 'Try again' : caption}
        </button>
      </Buttons>
    </div>
  );
}

interface PlanProps extends Pick<Props, 'caption' | 'onBack'> {
  plan: Plan;
  /** The dry run. The plan cannot be applied while a newer one is being made, or after that has failed. */
  planning: Task<Plan>;
  /** Starts a new dry run, because the gateway has refused the plan as out of date. */
  onStale: () => void;
  /** The children show why `planning` failed. */
  showsOwnError?: boolean;
}

/** Applies exactly the plan that its children show. If that plan is out of date, it asks for a review of the new one. */
export function ConfirmPlan(props: RenderableProps<PlanProps>): VNode {
  const { caption, plan, planning, onStale, onBack, showsOwnError, children } = props;

  async function apply(): Promise<Results> {
    try {
      return await plan.apply();
    } catch (error) {
      if (!hasCode(error, 'plan-changed')) throw error;
      onStale();
      const detail = 'Nothing was sent, because someone has changed the list meanwhile. Review the new plan.';
      throw new Refusal({ code: 'plan-changed', detail });
    }
  }

  const send = planning.isBusy || planning.error ? undefined : apply;
  return (
    <Confirm caption={caption} items={plan.results} send={send} onBack={onBack}>
      {children}
      {!showsOwnError && <Failure error={planning.error} />}
    </Confirm>
  );
}

/** An apply answers only at its end, so progress is read from the live list, where each call moves a `checkedAt`. */
function Progress({ entries }: { entries: Entry[] }): VNode {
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
      <Buttons close="Close" />
    </div>
  );
}
