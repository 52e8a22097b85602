import type { ComponentChild, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Form } from '../api/types.js';
import type { Page } from '../context.js';
import { EditDialog } from '../dialogs/edit.js';
import { ForgetDialog } from '../dialogs/forget.js';
import { Badge } from '../dialogs/parts.js';
import { reasonOf } from '../model/attention.js';
import { detailsOf, type TableColumn } from '../model/columns.js';
import type { Row } from '../model/rows.js';
import { mayWrite } from '../model/upstreams.js';
import { hasLabel, showValue, summarize } from '../model/values.js';
import { captionOf, showTime } from '../model/words.js';

interface Props extends Pick<Page, 'form' | 'open'> {
  row: Row;
  columns: TableColumn[];
}

/** Preact skips a node that it has seen, so a row is drawn only when its entry changes. */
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
            {drawCell(form, row, column, columns)}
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

function drawCell(form: Form, row: Row, column: TableColumn, columns: TableColumn[]): ComponentChild {
  const { entry, attention } = row;
  const { wanted = {} } = entry;
  if (column.kind === 'status') {
    const elsewhere = Object.keys(wanted).filter((name) => !columns.some((each) => each.name === name));
    return (
      <>
        {attention.length === 0 && <span class="badge good">Accepted</span>}
        {attention.map((kind) => (
          <Badge key={kind} kind={kind} />
        ))}
        {attention.length > 0 && (
          <small>{reasonOf(entry.problem) ?? `Checked ${showTime(entry.checkedAt!)}`}</small>
        )}
        {elsewhere.map((name) => (
          <small key={name}>
            {captionOf(name)}: {showValue(entry[name])} <Wanted value={wanted[name]} />
          </small>
        ))}
      </>
    );
  }
  const details =
    column.kind === (hasLabel(form, 'name') ? 'name' : 'key') && summarize(detailsOf(form), entry);
  const value = (
    <>
      <span class="title">{showValue(column.valueOf(row))}</span>
      {Object.hasOwn(wanted, column.name) && <Wanted value={wanted[column.name]} />}
      {details && <small title={details}>{details}</small>}
    </>
  );
  if (column.kind !== 'name' || !hasLabel(form, 'logo')) return value;
  return (
    <div class="with-logo">
      <Logo url={showValue(entry.logo)} name={showValue(entry.name)} />
      <div>{value}</div>
    </div>
  );
}

function Wanted({ value }: { value: unknown }): VNode {
  return (
    <mark>
      <span class="unseen"> wanted: </span>
      {showValue(value) || 'none'}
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
