import { MAX_VALUES } from '../../json/json-text.js';
import { Problem, retryAfter } from '../../problems/problem.js';

/** What requests in progress hold: one tally for the gateway, and one for each request, given back when it ends. */
export interface Tally {
  /** Of their bodies. */
  bytes: number;
  /** What those have become on the heap, counted as `parseJson` does. */
  values: number;
}

// So that the largest request is served, and small ones beside it.
const MAX_OWN_VALUES = Math.floor(0.8 * MAX_VALUES);

/** Sets how many values a request holds, or throws if the others leave no room for that. */
export function holdValues(all: Tally, own: Tally, count: number): void {
  const growth = Math.min(count, MAX_OWN_VALUES) - own.values;
  if (growth > 0 && all.values + growth > MAX_VALUES) throw overloaded('for the heap');
  all.values += growth;
  own.values += growth;
}

export function giveBack(all: Tally, own: Tally): void {
  all.bytes -= own.bytes;
  all.values -= own.values;
}

export function overloaded(limit: string): Problem {
  const detail = `Too many large requests are in progress ${limit}. Try again shortly.`;
  return new Problem('overloaded', detail, { outcome: 'not-sent', headers: retryAfter(1) });
}
