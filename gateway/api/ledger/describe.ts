import { ACTIONS } from '../../ledger/history.js';
import { FORECASTS } from '../../ledger/plan.js';
import { STATES } from '../../ledger/record.js';
import { RESULTS } from '../../ledger/rules.js';
import { describeLedger, type LedgerRoute } from '../../openapi/operations/ledger.js';
import type { Endpoint } from '../endpoint.js';
import type { LedgerPlace } from './places.js';

const WORDS = { states: STATES, results: [...new Set([...RESULTS, ...FORECASTS])], actions: ACTIONS };

export function describe({ members, isSite }: LedgerPlace, route: LedgerRoute): Endpoint['describe'] {
  const upstreams = isSite ? members.map(({ upstream }) => upstream.config.name) : undefined;
  return () => describeLedger({ ...WORDS, specs: members.map(({ spec }) => spec), upstreams })[route];
}
