import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { LEDGER_URL, requestJson } from '../api/client.js';
import type { HistoryEventJson, ColumnValues } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { usePage } from '../context.js';
import { hasSeveralUpstreams } from '../model/upstreams.js';
import { idOf, titleOf } from '../model/values.js';
import { formatEntryCount, formatTime } from '../model/words.js';
import { useFocus } from '../use-focus.js';
import { DialogFooter, Dialog } from './dialog.js';
import { EntrySummary, Changes, ErrorNotice, ExpandableList } from './parts.js';

const ACTION_BADGES: Record<HistoryEventJson['action'], [caption: string, tone: string]> = {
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

/** The dialog that lists the ledger's history, newest first, with similar consecutive events grouped. */
export function HistoryDialog(): VNode {
  const { form, rows, toStop } = usePage();
  const { value, error, run } = useTask<{ events: HistoryEventJson[] }>();
  useEffect(() => run(() => requestJson(`${LEDGER_URL}-history?grouped=true`)), []);
  const known = [...rows.map(({ entry }) => entry), ...toStop];
  const names = new Map(known.map((entry) => [idOf(form, entry), entry.name]));
  const withName = (entry: ColumnValues): ColumnValues => ({ ...entry, name: names.get(idOf(form, entry)) });

  function renderGroup({ count = 1, keys = [], upstream }: HistoryEventJson): VNode {
    const titles = keys.slice(0, NAMES_PER_GROUP).map((key) => titleOf(form, withName({ ...key, upstream })));
    return (
      <p>
        <strong>{formatEntryCount(form, count)}</strong>{' '}
        <span class="muted">
          {hasSeveralUpstreams(form) && `on ${upstream}: `}
          {titles.join(', ')}
          {count > titles.length && ` and ${count - titles.length} more`}
        </span>
      </p>
    );
  }

  function renderItem(event: HistoryEventJson): VNode {
    const { at, by, action, key, upstream, changes, detail, count = 1 } = event;
    const [caption, tone] = ACTION_BADGES[action];
    const entry = withName({ ...key, upstream });
    const renamed = changes.find(({ field }) => field === 'name');
    return (
      <>
        <span class={`event badge ${tone}`}>{caption}</span>
        {count > 1 ? (
          renderGroup(event)
        ) : (
          <EntrySummary entry={{ ...entry, name: renamed?.to ?? renamed?.from ?? entry.name }} />
        )}
        {action !== 'created' && action !== 'forgotten' && <Changes changes={changes} />}
        {detail && <p class="changes">{detail}</p>}
        <small>
          {formatTime(at)}, by {by}
        </small>
      </>
    );
  }

  return (
    <Dialog title="History">
      <div class="listing" tabIndex={-1} ref={useFocus<HTMLDivElement>()}>
        <ErrorNotice error={error} />
        {value &&
          (value.events.length > 0 ? (
            <ExpandableList items={value.events} renderItem={renderItem} />
          ) : (
            <p>Nothing has happened yet.</p>
          ))}
      </div>
      <DialogFooter close="Close" />
    </Dialog>
  );
}
