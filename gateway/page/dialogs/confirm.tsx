import type { RenderableProps, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Entry, Results } from '../api/types.js';
import { useTask } from '../api/use-task.js';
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
  onBack?: () => void;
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
          {error ? 'Try again' : caption}
        </button>
      </Buttons>
    </div>
  );
}

/** An apply answers only at its end. But each entry's `checkedAt` moves in the live list as its turn ends. */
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
