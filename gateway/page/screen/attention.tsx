import type { VNode } from 'preact';
import { usePage } from '../context.js';
import { Badge } from '../dialogs/parts.js';
import { STATUS_NAMES, STATUSES, type StatusName } from '../model/status.js';
import { countOf } from '../model/words.js';

const NAMED = 4;

/** What is wrong, by kind, each with its next step. */
export function Attention({ onShow }: { onShow: (status: StatusName) => void }): VNode | null {
  const { form, words, rows } = usePage();
  const kinds = STATUS_NAMES.filter((status) => status !== 'fine')
    .map((status) => ({ status, troubled: rows.filter((row) => row.status === status) }))
    .filter(({ troubled }) => troubled.length > 0);
  if (kinds.length === 0) return null;
  return (
    <section class="card attention" aria-label="Needs attention">
      {kinds.map(({ status, troubled }) => (
        <div key={status}>
          <Badge status={status} />
          <p>
            <strong>
              {troubled
                .slice(0, NAMED)
                .map(({ title }) => title)
                .join(', ')}
              {troubled.length > NAMED && ` and ${troubled.length - NAMED} more`}
            </strong>{' '}
            <span class="muted">{STATUSES[status].advise(words)}</span>
          </p>
          <button class="link" onClick={() => onShow(status)}>
            Show {countOf(form, troubled.length)}
          </button>
        </div>
      ))}
    </section>
  );
}
