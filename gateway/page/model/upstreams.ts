import type { EntryJson, LedgerForm } from '../api/types.js';

export const hasSeveralUpstreams = ({ upstreams }: LedgerForm): boolean => upstreams.length > 1;

/** Returns the names of the upstreams that the user may write to. */
export const writableUpstreamsOf = ({ upstreams }: LedgerForm): string[] =>
  upstreams.filter((each) => each.mayWrite).map(({ name }) => name);

/** Whether the user may write to an entry's upstream or, if no entry is given, to any upstream. */
export const mayWrite = (form: LedgerForm, entry?: Pick<EntryJson, 'upstream'>): boolean =>
  writableUpstreamsOf(form).some((name) => !form.isSite || !entry || entry.upstream === name);
