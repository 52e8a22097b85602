import type { Entry, Form } from '../api/types.js';

export const hasSeveralUpstreams = ({ upstreams }: Form): boolean => upstreams.length > 1;

export const writableUpstreamsOf = ({ upstreams }: Form): string[] =>
  upstreams.filter((each) => each.mayWrite).map(({ name }) => name);

/** Whether the caller may write to an entry's upstream, or without an entry to any. */
export const mayWrite = (form: Form, entry?: Pick<Entry, 'upstream'>): boolean =>
  writableUpstreamsOf(form).some((name) => !form.isSite || !entry || entry.upstream === name);
