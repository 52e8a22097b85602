import { Problem } from '../problems/problem.js';
import type { JsonObject } from '../support/json.js';
import type { Entry, EntryValues } from './record.js';

// A whole ledger is read into memory to be listed, so its entries are bounded in size as well as in number.

const MAX_ENTRY_CHARACTERS = 8192;
/**
 * The characters of an entry that do not count towards `limits.ledgerCharacters`. Ordinary entries stay below this, so
 * writing them never updates the ledger's shared counter.
 */
const FREE_CHARACTERS = 500;
const ENTRY_BYTES = 1200;
const USUAL_CHARACTERS = 50;

/** Returns a `store-full` problem if the values are too long for one entry, and otherwise undefined. */
export function findOversizeProblem(values: EntryValues): Problem | undefined {
  if (lengthOf(values) <= MAX_ENTRY_CHARACTERS) return undefined;
  return new Problem(
    'store-full',
    `A ledger cannot store an entry whose values have over ${MAX_ENTRY_CHARACTERS} characters.`,
  );
}

/** Returns the characters of an entry beyond its free allowance. These count towards `limits.ledgerCharacters`. */
export function excessCharactersOf(entry: (EntryValues & Pick<Entry, 'wanted'>) | undefined): number {
  return entry ? Math.max(0, charactersOf(entry) - FREE_CHARACTERS) : 0;
}

/** Estimates the bytes that an entry takes on the heap, at two bytes for each character. */
export function heapBytesOf(entry: Entry): number {
  return ENTRY_BYTES + 2 * (charactersOf(entry) + countCharacters(entry.problem ?? {}));
}

/** Estimates the heap bytes of entries that have not been read yet, from their count and total excess characters. */
export function estimateHeapBytes(count: number, excess: number): number {
  const uncounted = Math.min(count * FREE_CHARACTERS, count * USUAL_CHARACTERS + excess);
  return count * ENTRY_BYTES + 2 * (uncounted + excess);
}

/** Returns the problem for a write that would exceed `limits.ledgerCharacters`. */
export function characterLimitProblem(limit: number): Problem {
  const detail = `The ledger's long values would have over ${limit} characters together. Shorten some, or raise limits.ledgerCharacters.`;
  return new Problem('store-full', detail, { outcome: 'not-sent' });
}

function charactersOf(entry: EntryValues & Pick<Entry, 'wanted'>): number {
  return lengthOf(entry) + (entry.wanted ? lengthOf(entry.wanted) : 0);
}

function lengthOf({ fields, labels }: EntryValues): number {
  return countCharacters(fields) + countCharacters(labels);
}

function countCharacters(values: JsonObject): number {
  let length = 0;
  for (const name in values) {
    const value = values[name];
    if (typeof value === 'string') length += value.length;
    else if (typeof value === 'object') length += JSON.stringify(value).length;
  }
  return length;
}
