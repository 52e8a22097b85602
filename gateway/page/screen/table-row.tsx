import type { ComponentChild, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { LedgerForm } from '../api/types.js';
import type { PageState } from '../context.js';
import { EditDialog } from '../dialogs/edit.js';
import { ForgetDialog } from '../dialogs/forget.js';
import { Badge } from '../dialogs/parts.js';
import { failureReasonOf } from '../model/attention.js';
import { detailColumnsOf, type TableColumn } from '../model/columns.js';
import type { EntryRow } from '../model/rows.js';
import { mayWrite } from '../model/upstreams.js';
import { hasLabel, formatValue, summarize } from '../model/values.js';
import { captionOf, formatTime } from '../model/words.js';

interface Props extends Pick<PageState, 'form' | 'open'> {
  row: EntryRow;
  columns: TableColumn[];
}

/** One entry's row in the table. It is memoized, so it renders again only when its entry or the form changes. */
export function TableRow({ row, form, columns, open }: Props): VNode {
  const action = (caption: string, Dialog: typeof ForgetDialog): VNode => (
    <button class="link" aria-label={`${caption} ${row.title}`} onClick={() => open(<Dialog row={row} />)}>
      {caption}
    </button>
  );
  return useMemo(
    () => (
      <tr>
        {columns.map((column) => (
          <td key={column.name} class={column.kind} data-caption={column.caption}>
            {renderCell(form, row, column, columns)}
          </td>
        ))}
        {mayWrite(form, row.entry) && (
          <td class="row-actions">
            {action('Edit', EditDialog)}
            {action('Forget', ForgetDialog)}
          </td>
        )}
      </tr>
    ),
    [row, form, columns],
  );
}

function renderCell(
  form: LedgerForm,
  row: EntryRow,
  column: TableColumn,
  columns: TableColumn[],
): ComponentChild {
  const { entry, attention } = row;
  const { wanted = {} } = entry;
  if (column.kind === 'status') {
    const changesWithoutColumn = Object.keys(wanted).filter(
      (name) => !columns.some((each) => each.name === name),
    );
    return (
      <>
        {attention.length === 0 && <span class="badge good">Accepted</span>}
        {attention.map((kind) => (
          <Badge key={kind} kind={kind} />
        ))}
        {attention.length > 0 && (
          <small>{failureReasonOf(entry.problem) ?? `Checked ${formatTime(entry.checkedAt!)}`}</small>
        )}
        {changesWithoutColumn.map((name) => (
          <small key={name}>
            {captionOf(name)}: {formatValue(entry[name])} <Wanted value={wanted[name]} />
          </small>
        ))}
      </>
    );
  }
  const details =
    column.kind === (hasLabel(form, 'name') ? 'name' : 'key') && summarize(detailColumnsOf(form), entry);
  const value = (
    <>
      <span class="title">{formatValue(column.valueOf(row))}</span>
      {Object.hasOwn(wanted, column.name) && <Wanted value={wanted[column.name]} />}
      {details && <small title={details}>{details}</small>}
    </>
  );
  if (column.kind !== 'name' || !hasLabel(form, 'logo')) return value;
  return (
    <div class="with-logo">
      <Logo url={formatValue(entry.logo)} name={formatValue(entry.name)} />
      <div>{value}</div>
    </div>
  );
}

/** Highlights the desired value of a change that is waiting, beside the value that was sent. */
function Wanted({ value }: { value: unknown }): VNode {
  return (
    <mark>
      <span class="unseen"> wanted: </span>
      {formatValue(value) || 'none'}
    </mark>
  );
}

/** Initials stand in for a logo that is missing or broken. */
function Logo({ url, name }: { url: string; name: string }): VNode {
  const [broken, setBroken] = useState('');
  if (/^(?:https?:\/\/|data:image\/)/i.test(url) && url !== broken)
    return <img class="logo" alt="" loading="lazy" src={url} onError={() => setBroken(url)} />;
  const initials = (name.match(/(?<![\p{L}\p{N}\p{M}])[\p{L}\p{N}]/gu) ?? []).slice(0, 2).join('');
  const hue = [...name].reduce((sum, letter) => (sum * 31 + letter.codePointAt(0)!) % 360, 0);
  return <span class="logo" style={{ '--hue': hue }} aria-hidden="true" data-initials={initials} />;
}
