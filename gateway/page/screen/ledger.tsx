import type { ComponentChild, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { AttentionItem, Form, Listing } from '../api/types.js';
import { PageContext } from '../context.js';
import { createRowMaker } from '../model/rows.js';
import { hasSeveralUpstreams, mayWrite } from '../model/upstreams.js';
import { filterRows, NO_FILTERS, type Order, sortRows } from '../model/view.js';
import { wordsOf } from '../model/words.js';
import { Actions } from './actions.js';
import { Attention } from './attention.js';
import { DropZone } from './drop-zone.js';
import { Empty } from './empty.js';
import { FilterBar } from './filter-bar.js';
import { Overview, SiteLink } from './overview.js';
import { Table } from './table.js';

interface Props {
  form: Form;
  listing: Listing;
  /** The page has lost its connection, so the listing may be out of date. */
  isStale: boolean;
}

export function Ledger({ form, listing, isStale }: Props): VNode {
  const [dialog, open] = useState<ComponentChild>(undefined);
  const [filters, setFilters] = useState(NO_FILTERS);
  const [order, setOrder] = useState<Order | undefined>(undefined);
  const makeRows = useMemo(() => createRowMaker(form), [form]);
  const rows = useMemo(() => makeRows(listing), [makeRows, listing]);
  // Sorted first, so that a search sorts nothing.
  const sorted = useMemo(() => sortRows(rows, order), [rows, order]);
  const shown = useMemo(() => filterRows(sorted, filters), [sorted, filters]);
  const page = useMemo(
    () => ({ form, words: wordsOf(form), rows, toStop: listing.toStop, open }),
    [form, rows],
  );
  // Memoized, so that typing a search does not draw it again.
  const summary = useMemo(() => {
    const show = ({ kind, upstream }: AttentionItem): void =>
      setFilters({ ...NO_FILTERS, status: kind, upstream: hasSeveralUpstreams(form) ? upstream : '' });
    return (
      <>
        <SiteLink />
        <Attention listing={listing} isStale={isStale} onShow={show} />
        <Overview />
      </>
    );
  }, [form, listing, isStale]);

  return (
    <PageContext.Provider value={page}>
      {summary}
      <Actions shown={shown} />
      {rows.length === 0 ? (
        <Empty />
      ) : (
        <section class="card" aria-label={`The ${page.words.entries}`}>
          <FilterBar filters={filters} count={shown.length} onChange={setFilters} />
          <Table rows={shown} order={order} onSort={setOrder} />
        </section>
      )}
      {mayWrite(form) && <DropZone />}
      {dialog}
    </PageContext.Provider>
  );
}
