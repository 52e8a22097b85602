import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { usePage } from '../context.js';
import { type TableColumn, tableColumnsOf } from '../model/columns.js';
import type { EntryRow } from '../model/rows.js';
import { mayWrite } from '../model/upstreams.js';
import type { SortOrder } from '../model/view.js';
import { TableRow } from './table-row.js';

// Only this many rows are rendered at first, so that a large ledger is as quick as a small one.
const ROWS_AT_ONCE = 100;

interface Props {
  rows: EntryRow[];
  order: SortOrder | undefined;
  onSort: (order: SortOrder) => void;
}

/** The table of entries, with headings that sort it and a button that shows more rows. */
export function Table({ rows, order, onSort }: Props): VNode {
  const { form, words, open } = usePage();
  const [limit, setLimit] = useState(ROWS_AT_ONCE);
  const columns = useMemo(() => tableColumnsOf(form), [form]);
  if (rows.length === 0) return <p class="muted table-end">No {words.entry} matches.</p>;

  function heading(column: TableColumn): VNode {
    const isSorted = order?.column.name === column.name;
    const direction = order?.isDescending ? 'descending' : 'ascending';
    return (
      <th key={column.name} class={column.kind} scope="col" aria-sort={isSorted ? direction : undefined}>
        <button onClick={() => onSort({ column, isDescending: isSorted && !order.isDescending })}>
          {column.caption}
        </button>
      </th>
    );
  }

  return (
    <div class="scroller">
      <table tabIndex={-1}>
        <thead>
          <tr>
            {columns.map(heading)}
            {mayWrite(form) && (
              <th scope="col">
                <span class="unseen">Actions</span>
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, limit).map((row) => (
            <TableRow key={row.id} row={row} form={form} columns={columns} open={open} />
          ))}
        </tbody>
      </table>
      {rows.length > limit && (
        <p class="table-end">
          <button onClick={() => setLimit(limit * 2)}>
            Show {Math.min(limit, rows.length - limit).toLocaleString('en')} more
          </button>
        </p>
      )}
    </div>
  );
}
