import type { VNode } from 'preact';
import { usePage } from '../context.js';
import { Badge } from '../dialogs/parts.js';
import { STATUSES, type StatusName, TROUBLES } from '../model/status.js';
import { showCount } from '../model/words.js';

const NAMED = 4;

/** What is wrong, by kind, each with its next step. */
export function Attention({ onShow }: { onShow: (status: StatusName) => void }): VNode | null {
  const { form, words, rows } = usePage();
  const kinds = TROUBLES.map((status) => {
    return { status, titles: rows.filter((row) => row.status === status).map(({ title }) => title) };
  }).filter(({ titles }) => titles.length > 0);
  if (kinds.length === 0) return null;
  return (
    <section class="card attention" aria-label="Needs attention">
      {kinds.map(({ status, titles }) => (
        <div key={status}>
          <Badge status={status} />
          <p>
            <strong>
              {titles.slice(0, NAMED).join(', ')}
              {titles.length > NAMED && ` and ${titles.length - NAMED} more`}
            </strong>{' '}
            <span class="muted">{STATUSES[status].advise(words)}</span>
          </p>
          <button class="link" onClick={() => onShow(status)}>
            Show {showCount(form, titles.length)}
          </button>
        </div>
      ))}
    </section>
  );
}
