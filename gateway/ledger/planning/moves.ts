import type { FieldError } from '../../problems/problem.js';
import type { BoundRow } from '../bind-rows.js';
import { fieldsMatch, findChanges, keyFields } from '../fields.js';
import { rowsProblem } from '../files/rows.js';
import type { ListedEntry } from '../ledger.js';
import { formatEntry } from '../names.js';
import { wantedByRow, wantedOf } from '../rules.js';

/** A row that takes the place of an entry with another key. */
export interface Move {
  replaces: ListedEntry;
  /**
   * The request also has a row for the old key, or moves an entry away from the new one, as in a swap. Such rows depend
   * on each other, so all their desired values are recorded before any call, whatever the upstream then replies.
   */
  isLinked: boolean;
}

/** Returns a map key that identifies an entry across upstreams, made of its upstream's name and its entry key. */
export const siteKey = ({ upstream, key }: { upstream: string; key: string }): string => `${upstream} ${key}`;

/**
 * Finds the entry that each row with `replaces` moves. Throws if that entry does not exist, if two rows replace it, or
 * if a move would overwrite another entry.
 */
export function findMoves(rows: BoundRow[], entries: Map<string, ListedEntry>): Map<BoundRow, Move> {
  const moves = new Map<BoundRow, Move>();
  const errors: FieldError[] = [];
  const byKey = new Map(rows.map((row) => [siteKey(row), row]));
  const sourceOf = (row: BoundRow): string => siteKey(row.replaces ?? row);
  const rowsBySource = new Map(
    rows.filter((row) => sourceOf(row) !== siteKey(row)).map((row) => [sourceOf(row), row]),
  );

  const isWantedAlready = (row: BoundRow | undefined): boolean => {
    const entry = row && entries.get(siteKey(row));
    return entry !== undefined && fieldsMatch(entry.spec, wantedOf(entry), row!);
  };

  for (const [index, row] of rows.entries()) {
    if (sourceOf(row) === siteKey(row)) continue;
    const source = entries.get(sourceOf(row));
    const target = entries.get(siteKey(row));
    const isRetry =
      source && target && !rowsBySource.has(siteKey(row)) && isResultOfMove(target, source, row);
    const isKeyTaken = target !== undefined && !isRetry;
    const refuse = (detail: string): void => {
      errors.push({ pointer: `/${index}/replaces`, detail: `${row.place}: ${detail}` });
    };
    // When a request is repeated, its moves have already been made, and the labels must not be swapped back.
    if (isWantedAlready(row) && (!source || isWantedAlready(byKey.get(sourceOf(row))))) continue;

    if (!source) refuse('The entry that it replaces does not exist. Someone may have moved or forgotten it.');
    else if (rowsBySource.get(sourceOf(row)) !== row)
      refuse(`Another row replaces ${formatEntry(source)} as well.`);
    else if (isKeyTaken && !rowsBySource.has(siteKey(row)))
      refuse(
        `It would take the place of the entry ${formatEntry(target)}. Move that one too, as in a swap, or forget it first.`,
      );
    else moves.set(row, { replaces: source, isLinked: isKeyTaken || byKey.has(sourceOf(row)) });
  }
  if (errors.length > 0) throw rowsProblem(errors);
  return moves;
}

/**
 * Whether an entry is exactly what the move would make, labels included. A move whose reply was lost leaves such an
 * entry behind, and it must not block another try.
 */
function isResultOfMove(entry: ListedEntry, replaced: ListedEntry, row: BoundRow): boolean {
  const moved = wantedByRow(entry.spec, entry, withLabelsOf(replaced, row));
  return findChanges(entry.spec, wantedOf(entry), moved).length === 0;
}

/** Whether the row moves the entry's waiting change, and not the fields that were sent. */
export function carriesWaitingChange({ spec, wanted }: ListedEntry, row: BoundRow): boolean {
  if (!wanted) return false;
  return fieldsMatch(spec, wanted, { ...row, fields: { ...row.fields, ...keyFields(spec, wanted.fields) } });
}

/** Returns the row with each label that it does not give copied from the entry that it replaces. */
export function withLabelsOf(replaced: ListedEntry, row: BoundRow): BoundRow {
  // The labels of a waiting change describe its own fields, and would misname any others.
  const { labels } = carriesWaitingChange(replaced, row) ? wantedOf(replaced) : replaced;
  // A null removes the label from any entry that currently has the new key.
  const carried = [...row.spec.labels.keys()].map(
    (name) => [name, Object.hasOwn(labels, name) ? labels[name]! : null] as const,
  );
  return { ...row, labels: { ...Object.fromEntries(carried), ...row.labels } };
}
