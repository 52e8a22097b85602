import type { ComponentChild, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Form, Listing } from '../api/types.js';
import { PageContext } from '../context.js';
import { Warnings } from '../dialogs/parts.js';
import { createRowMaker } from '../model/rows.js';
import { mayWrite } from '../model/upstreams.js';
import { filterRows, NO_FILTERS, type Order, sortRows } from '../model/view.js';
import { wordsOf } from '../model/words.js';
import { Actions } from './actions.js';
import { Attention } from './attention.js';
import { DropZone } from './drop-zone.js';
import { Empty } from './empty.js';
import { FilterBar } from './filter-bar.js';
import { Overview } from './overview.js';
import { Table } from './table.js';

export function Ledger({ form, listing }: { form: Form; listing: Listing }): VNode {
  const [dialog, open] = useState<ComponentChild>(undefined);
  const [filters, setFilters] = useState(NO_FILTERS);
  const [order, setOrder] = useState<Order | undefined>(undefined);
  const makeRows = useMemo(() => createRowMaker(form), [form]);
  const rows = useMemo(() => makeRows(listing.entries), [makeRows, listing]);
  // Sorted first, so that a search sorts nothing.
  const sorted = useMemo(() => sortRows(rows, order), [rows, order]);
  const shown = useMemo(() => filterRows(sorted, filters), [sorted, filters]);
  const page = useMemo(() => ({ form, words: wordsOf(form), rows, open }), [form, rows]);
  const summary = useMemo(
    () => (
      <>
        <Overview />
        <Attention onShow={(status) => setFilters({ ...NO_FILTERS, status })} />
      </>
    ),
    [],
  );

  return (
    <PageContext.Provider value={page}>
      <Warnings warnings={listing.warnings} />
      <Actions shown={shown} />
      {summary}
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
