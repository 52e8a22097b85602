import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { BASE, requestJson } from '../api/client.js';
import type { HistoryEvent } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { usePage } from '../context.js';
import { idOf } from '../model/values.js';
import { showTime } from '../model/words.js';
import { useFocus } from '../use-focus.js';
import { Buttons, Dialog } from './dialog.js';
import { About, Changes, Failure, List } from './parts.js';

const ACTIONS: Record<HistoryEvent['action'], [caption: string, tone: string]> = {
  created: ['Created', 'good'],
  restored: ['Restored', 'good'],
  changed: ['Changed', ''],
  wanted: ['Change asked for', 'warn'],
  failed: ['Failed', 'bad'],
  forgotten: ['Forgotten', ''],
  adopted: ['Adopted', ''],
};

export function HistoryDialog(): VNode {
  const { form, rows } = usePage();
  const { value, error, run } = useTask<{ events: HistoryEvent[] }>();
  useEffect(() => run(() => requestJson(`${BASE}-history`)), []);
  const names = new Map(rows.map(({ id, entry }) => [id, entry.name]));

  function draw({ at, by, action, key, upstream, changes, detail }: HistoryEvent): VNode {
    const [caption, tone] = ACTIONS[action];
    const entry = { ...key, upstream };
    const renamed = changes.find(({ field }) => field === 'name');
    return (
      <>
        <span class={`event badge ${tone}`}>{caption}</span>
        <About entry={{ ...entry, name: renamed?.to ?? renamed?.from ?? names.get(idOf(form, entry)) }} />
        {action !== 'created' && action !== 'forgotten' && <Changes changes={changes} />}
        {detail && <p class="changes">{detail}</p>}
        <small>
          {showTime(at)}, by {by}
        </small>
      </>
    );
  }

  return (
    <Dialog title="History">
      <div class="listing" tabIndex={-1} ref={useFocus<HTMLDivElement>()}>
        <Failure error={error} />
        {value &&
          (value.events.length > 0 ? (
            <List items={value.events} draw={draw} />
          ) : (
            <p>Nothing has happened yet.</p>
          ))}
      </div>
      <Buttons close="Close" />
    </Dialog>
  );
}
