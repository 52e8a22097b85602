import type { LedgerSpec } from '../operations/ledger-spec.js';
import { type FieldError, MAX_FIELD_ERRORS, Problem, validationProblem } from '../problems/problem.js';
import { type JsonObject, ownMember } from '../support/json.js';
import { didYouMean } from '../support/suggest.js';
import { bindValues, inputOf, readKey } from './bind.js';
import { quoted, type Row, rowsProblem } from './files/rows.js';
import type { EntryValues } from './record.js';

/** Identifies a ledger by its upstream's name and its declaration. */
export interface LedgerRef {
  upstream: string;
  spec: LedgerSpec;
}

/** A row that has been validated against its ledger, with its entry key and its values in stored form. */
export interface BoundRow extends EntryValues, LedgerRef, Pick<Row, 'place' | 'isListed'> {
  key: string;
  /** The row's values for hidden fields, which are sent to the upstream but never stored. */
  hidden: JsonObject | undefined;
  /** The entry that this row moves to its own key. */
  replaces: { upstream: string; key: string } | undefined;
}

/**
 * Validates every row against its ledger. Throws a Problem that gives the row and column of each mistake. With
 * `isSite`, the request is for all upstreams at once, so each row must name its upstream.
 */
export function bindRows(rows: Row[], ledgers: LedgerRef[], isSite: boolean, maxNesting: number): BoundRow[] {
  const errors: FieldError[] = [];
  const bound: BoundRow[] = [];
  const places = new Map<string, string>();

  function bind({ place, isListed, values, replaces }: Row, { upstream, spec }: LedgerRef): FieldError[] {
    const { key, fields, labels, leftOut } = bindValues(spec, inputOf(values), maxNesting);
    const earlier = places.get(upstream + key);
    const names = spec.key.map(({ name }) => name).join(' and ');
    if (earlier)
      return [
        {
          pointer: spec.key[0]!.pointer,
          detail: `Has the same ${names} as ${earlier.replace(/^\w/, (first) => first.toLowerCase())}.`,
        },
      ];
    places.set(upstream + key, place);
    const hiddenEntries = Object.entries(values).filter(
      ([name]) => spec.operation.fields.get(name)?.isEchoed === false,
    );
    const hidden = hiddenEntries.length > 0 ? Object.fromEntries(hiddenEntries) : undefined;
    // The values are cloned because a string sliced from the file would keep the whole file alive in the memory store.
    bound.push({
      place,
      isListed,
      upstream,
      spec,
      key,
      ...structuredClone({ fields, labels }),
      leftOut,
      hidden,
      replaces: replaces && bindReplaced(replaces, isSite ? ledgers : [], { upstream, spec }),
    });
    return [];
  }

  function findErrors(row: Row): FieldError[] {
    const ledger =
      row.upstream || isSite ? ledgers.find(({ upstream }) => upstream === row.upstream) : ledgers[0];
    if (!ledger)
      return [{ pointer: '/upstream', detail: describeWrongUpstream(row.upstream, ledgers, isSite) }];
    try {
      return bind(withoutForeignEmptyLabels(row, ledger.spec), ledger);
    } catch (error) {
      if (!(error instanceof Problem && error.extras.errors)) throw error;
      return error.extras.errors.map((each) => withValueQuoted(each, row));
    }
  }

  for (const [index, row] of rows.entries()) {
    // A row that could not be read at all is not validated, since every field would be reported as missing.
    const more = row.errors.some(({ pointer }) => pointer === '') ? [] : findErrors(row);
    const newErrors = more.filter(
      (error) => !row.errors.some((known) => columnOf(known, row) === columnOf(error, row)),
    );
    errors.push(...[...row.errors, ...newErrors].map((error) => locate(error, row, index)));
    if (errors.length >= MAX_FIELD_ERRORS) break;
  }
  if (errors.length > 0) throw rowsProblem(errors);
  return bound;
}

/** Reads the entry key in a row's `replaces`. In a request to a site, it may name an upstream other than the row's. */
function bindReplaced(given: JsonObject, site: LedgerRef[], own: LedgerRef): BoundRow['replaces'] {
  const { upstream = own.upstream, ...fields } = given;
  const ledger = [own, ...site].find((each) => each.upstream === upstream);
  const refuse = (detail: string): Problem => validationProblem([{ pointer: '/replaces', detail }]);
  if (!ledger)
    throw refuse('Names another upstream, which needs a request to the site and the right to write there.');
  const names = ledger.spec.key.map(({ name }) => name);
  const values = names.map((name) => ownMember(fields, name));
  if (
    Object.keys(fields).length > names.length ||
    values.some((value) => value === undefined || typeof value === 'object')
  )
    throw refuse(`Must have the ${names.join(' and ')} of an entry, and nothing else.`);
  return { upstream: ledger.upstream, key: readKey(ledger.spec, values.map(String)).key };
}

function describeWrongUpstream(given: string | undefined, ledgers: LedgerRef[], isSite: boolean): string {
  const names = ledgers.map(({ upstream }) => upstream);
  if (!given) return `Is required. Give one of: ${names.join(', ')}.`;
  if (isSite)
    return `${quoted(given)} is not an upstream with this ledger.${didYouMean(given, names) || ` Give one of: ${names.join(', ')}.`}`;
  return `Is ${quoted(given)}, but the file is being applied to "${names[0]}" alone. Apply it to the site: /upstreams/-${ledgers[0]!.spec.path}, or the command without --upstream.`;
}

/** Drops the empty values of labels that this ledger lacks. A site's file has the label columns of all its ledgers. */
function withoutForeignEmptyLabels(row: Row, { labels, operation }: LedgerSpec): Row {
  const isOwn = ([name, value]: [string, unknown]): boolean =>
    value !== null || labels.has(name) || operation.fields.has(name);
  return { ...row, values: Object.fromEntries(Object.entries(row.values).filter(isOwn)) };
}

function columnOf({ pointer }: FieldError, { headings }: Row): string | undefined {
  const name = pointer.split('/')[1];
  return name && (headings.get(name) ?? name);
}

/** Adds the row and the column to an error's pointer and detail. */
function locate(error: FieldError, row: Row, index: number): FieldError {
  const column = columnOf(error, row);
  return {
    pointer: `/${index}${error.pointer}`,
    detail: `${row.place}${column === undefined ? '' : `, column ${quoted(column)}`}: ${error.detail}`,
  };
}

/** Quotes the rejected value in the error, because a spreadsheet may display 1234 and yet save 1.234. */
function withValueQuoted({ pointer, detail }: FieldError, { values }: Row): FieldError {
  const value = ownMember(values, pointer.slice(1));
  return { pointer, detail: typeof value === 'string' ? `${detail} It is ${quoted(value)}.` : detail };
}
