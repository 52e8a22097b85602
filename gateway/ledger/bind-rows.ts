import type { LedgerSpec } from '../operations/ledger-spec.js';
import { type FieldError, MAX_FIELD_ERRORS, Problem } from '../problems/problem.js';
import { ownMember } from '../support/json.js';
import { type Limits, quoted, type Row, rowsProblem } from './files/rows.js';
import { bindWish, type BoundWish, inputOf } from './wishes.js';

/** Validates every row, and throws with the row and column of each mistake. */
export function bindRows(rows: Row[], spec: LedgerSpec, { nesting }: Limits): BoundWish[] {
  const errors: FieldError[] = [];
  const wishes: BoundWish[] = [];
  const places = new Map<string, string>();
  for (const [index, row] of rows.entries()) {
    const rowErrors = [...row.errors];
    try {
      const wish = bindWish(spec, inputOf(row.values), nesting);
      const detail = `Has the same ${spec.key.map(({ name }) => name).join(' and ')} as ${places.get(wish.key)?.toLowerCase()}.`;
      if (places.has(wish.key)) rowErrors.push({ pointer: spec.key[0]!.pointer, detail });
      else places.set(wish.key, row.place);
      wishes.push(wish);
    } catch (error) {
      if (!(error instanceof Problem && error.extras.errors)) throw error;
      // A row that could not be read would lack every field too.
      if (!rowErrors.some(({ pointer }) => pointer === ''))
        rowErrors.push(...error.extras.errors.map((each) => withValue(each, row)));
    }
    errors.push(...rowErrors.map((error) => locate(error, row, index)));
    if (errors.length >= MAX_FIELD_ERRORS) break;
  }
  if (errors.length > 0) throw rowsProblem(errors);
  return wishes;
}

function locate({ pointer, detail }: FieldError, { place, headings }: Row, index: number): FieldError {
  const name = pointer.split('/')[1];
  const column = name === undefined ? '' : `, column ${quoted(headings.get(name) ?? name)}`;
  return { pointer: `/${index}${pointer}`, detail: `${place}${column}: ${detail}` };
}

/** A spreadsheet may show 1234 and save 1.234. */
function withValue({ pointer, detail }: FieldError, { values }: Row): FieldError {
  const value = ownMember(values, pointer.slice(1));
  return { pointer, detail: typeof value === 'string' ? `${detail} It is ${quoted(value)}.` : detail };
}
