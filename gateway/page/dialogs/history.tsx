import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { BASE, requestJson } from '../api/client.js';
import type { HistoryEvent, Values } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { usePage } from '../context.js';
import { hasSeveralUpstreams } from '../model/upstreams.js';
import { idOf, titleOf } from '../model/values.js';
import { showCount, showTime } from '../model/words.js';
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
  moved: ['Moved', ''],
  'put-back': ['Put back', ''],
  stopped: ['Ticked off', ''],
  assumed: ['Taken over', 'warn'],
};

const NAMES_PER_GROUP = 5;

export function HistoryDialog(): VNode {
  const { form, rows, toStop } = usePage();
  const { value, error, run } = useTask<{ events: HistoryEvent[] }>();
  useEffect(() => run(() => requestJson(`${BASE}-history?grouped=true`)), []);
  const known = [...rows.map(({ entry }) => entry), ...toStop];
  const names = new Map(known.map((entry) => [idOf(form, entry), entry.name]));
  const withName = (entry: Values): Values => ({ ...entry, name: names.get(idOf(form, entry)) });

  function drawGroup({ count = 1, keys = [], upstream }: HistoryEvent): VNode {
    const titles = keys.slice(0, NAMES_PER_GROUP).map((key) => titleOf(form, withName({ ...key, upstream })));
    return (
      <p>
        <strong>{showCount(form, count)}</strong>{' '}
        <span class="muted">
          {hasSeveralUpstreams(form) && `on ${upstream}: `}
          {titles.join(', ')}
          {count > titles.length && ` and ${count - titles.length} more`}
        </span>
      </p>
    );
  }

  function draw(event: HistoryEvent): VNode {
    const { at, by, action, key, upstream, changes, detail, count = 1 } = event;
    const [caption, tone] = ACTIONS[action];
    const entry = withName({ ...key, upstream });
    const renamed = changes.find(({ field }) => field === 'name');
    return (
      <>
        <span class={`event badge ${tone}`}>{caption}</span>
        {count > 1 ? (
          drawGroup(event)
        ) : (
          <About entry={{ ...entry, name: renamed?.to ?? renamed?.from ?? entry.name }} />
        )}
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
