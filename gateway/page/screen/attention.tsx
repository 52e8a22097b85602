import type { ComponentChild, VNode } from 'preact';
import { LEDGER_URL, requestJson } from '../api/client.js';
import type { AttentionItemJson, AttentionKindJson, Listing } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { usePage } from '../context.js';
import { Badge } from '../dialogs/parts.js';
import { TakeOverDialog } from '../dialogs/resend.js';
import { RestoreDialog } from '../dialogs/restore.js';
import { ToStopDialog } from '../dialogs/to-stop.js';
import { entryIdsOf } from '../model/attention.js';
import type { EntryRow } from '../model/rows.js';
import { mayWrite } from '../model/upstreams.js';
import { formatEntryCount, formatTime } from '../model/words.js';

const RESOLVED_BY_RESTORE: AttentionKindJson[] = [
  'unconfirmed',
  'unrecognised-fault',
  'failed',
  'unknown',
  'occupied',
  'waiting',
];

interface Props {
  listing: Listing;
  /** The page has lost its connection, so the listing may be out of date. */
  isStale: boolean;
  /** Filters the table to an item's entries. */
  onShow: (item: AttentionItemJson) => void;
}

/** Lists the issues that need attention, with buttons that resolve each one, or says that there are none. */
export function Attention({ listing: { attention, confirmedAt }, isStale, onShow }: Props): VNode | null {
  if (attention.length > 0) {
    return (
      <section class="card attention" aria-label="Needs attention">
        {attention.map((item) => (
          <AttentionRow key={`${item.kind} ${item.upstream}`} item={item} onShow={() => onShow(item)} />
        ))}
      </section>
    );
  }
  if (isStale || !confirmedAt) return null;
  return (
    <p class="notice good all-clear">
      <strong>Nothing needs attention.</strong> Last confirmed at {formatTime(confirmedAt)}.
    </p>
  );
}

function AttentionRow({ item, onShow }: { item: AttentionItemJson; onShow: () => void }): VNode {
  const { form, rows, open } = usePage();
  const { kind, upstream, detail } = item;
  const ids = new Set(entryIdsOf(form, item));
  const concerned: EntryRow[] = rows.filter(({ id }) => ids.has(id));
  const isWritable = mayWrite(form, { upstream });
  const dialogButton = (caption: string, dialog: VNode): VNode => (
    <button onClick={() => open(dialog)}>{caption}</button>
  );
  return (
    <div>
      <Badge kind={kind} />
      <p>
        {form.isSite && form.siteSize > 1 && !detail.includes(upstream) && <strong>{upstream}: </strong>}
        {formatCommands(detail)}
      </p>
      <div class="buttons">
        {concerned.length > 0 && (
          <button class="link" onClick={onShow}>
            Show {formatEntryCount(form, concerned.length)}
          </button>
        )}
        {kind === 'unreachable' && <CheckAgain />}
        {kind === 'to-stop' && dialogButton('Open the list', <ToStopDialog />)}
        {isWritable &&
          kind === 'occupied' &&
          dialogButton('Take over', <TakeOverDialog entries={concerned.map(({ entry }) => entry)} />)}
        {isWritable &&
          RESOLVED_BY_RESTORE.includes(kind) &&
          dialogButton('Restore now', <RestoreDialog upstream={form.isSite ? upstream : undefined} />)}
      </div>
    </div>
  );
}

/** Renders the commands in a message, which the gateway marks with backticks, as code. */
function formatCommands(detail: string): ComponentChild[] {
  return detail
    .split(/`(nmm-gateway [^`]*)`/)
    .map((part, index) => (index % 2 === 1 ? <code key={index}>{part}</code> : part));
}

/** Asking for the form makes the gateway probe the upstreams. The live listing then shows what it found. */
function CheckAgain(): VNode {
  const { isBusy, run } = useTask<unknown>();
  return (
    <button aria-busy={isBusy} onClick={() => run(() => requestJson(`${LEDGER_URL}-form`))}>
      Check again
    </button>
  );
}
