import type { ComponentChild, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { AttentionItemJson, LedgerForm, Listing } from '../api/types.js';
import { PageContext } from '../context.js';
import { createRowMaker } from '../model/rows.js';
import { hasSeveralUpstreams, mayWrite } from '../model/upstreams.js';
import { filterRows, NO_FILTERS, type SortOrder, sortRows } from '../model/view.js';
import { wordsOf } from '../model/words.js';
import { Actions } from './actions.js';
import { Attention } from './attention.js';
import { DropZone } from './drop-zone.js';
import { EmptyLedger } from './empty.js';
import { FilterBar } from './filter-bar.js';
import { Overview, SiteLink } from './overview.js';
import { Table } from './table.js';

interface Props {
  form: LedgerForm;
  listing: Listing;
  /** The page has lost its connection, so the listing may be out of date. */
  isStale: boolean;
}

/**
 * The main view of a loaded ledger. It holds the filters, the sort order and the open dialog, and provides `usePage`.
 */
export function Ledger({ form, listing, isStale }: Props): VNode {
  const [dialog, open] = useState<ComponentChild>(undefined);
  const [filters, setFilters] = useState(NO_FILTERS);
  const [order, setOrder] = useState<SortOrder | undefined>(undefined);
  const makeRows = useMemo(() => createRowMaker(form), [form]);
  const rows = useMemo(() => makeRows(listing), [makeRows, listing]);
  // Sorting comes before filtering, so that typing a search does not sort the rows again.
  const sorted = useMemo(() => sortRows(rows, order), [rows, order]);
  const shown = useMemo(() => filterRows(sorted, filters), [sorted, filters]);
  const page = useMemo(
    () => ({ form, words: wordsOf(form), rows, toStop: listing.toStop, open }),
    [form, rows],
  );
  // The summary is memoized, so that typing a search does not render it again.
  const summary = useMemo(() => {
    const show = ({ kind, upstream }: AttentionItemJson): void =>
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
        <EmptyLedger />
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
