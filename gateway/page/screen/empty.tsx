import type { VNode } from 'preact';
import { saveFile } from '../api/client.js';
import type { LedgerForm } from '../api/types.js';
import { usePage } from '../context.js';
import { hasSeveralUpstreams, mayWrite, writableUpstreamsOf } from '../model/upstreams.js';

/** Shown instead of the table while the ledger has no entries. It explains how to add the first ones. */
export function EmptyLedger(): VNode {
  const { form, words } = usePage();
  const required = [
    ...(form.isSite ? ['upstream'] : []),
    ...form.columns.filter(({ isRequired }) => isRequired).map(({ name }) => name),
  ];
  return (
    <section class="card welcome">
      <h2>No {words.entries} yet</h2>
      {mayWrite(form) ? (
        <>
          <ol>
            <li>
              Download the sheet, and fill in a row for each {words.entry}. Only these columns are needed:{' '}
              <strong>{required.join(', ')}</strong>.
              {form.isSite &&
                ` The upstream is ${hasSeveralUpstreams(form) ? 'one of ' : ''}${writableUpstreamsOf(form).join(', ')}.`}
            </li>
            <li>Drop it on this page, or press “Import a file”. A workbook of your own will do too.</li>
            <li>Look over the plan. Nothing is sent until you apply it.</li>
          </ol>
          <button class="primary" onClick={() => saveFile('-sheet.csv', blankSheet(form))}>
            Download a sheet to fill in
          </button>
          <p class="muted">Or begin with just one: press “Add {words.entry}”.</p>
        </>
      ) : (
        <p class="muted">They show here as soon as someone who may write adds them.</p>
      )}
    </section>
  );
}

function blankSheet({ isSite, columns }: LedgerForm): Blob {
  const names = [...(isSite ? ['upstream'] : []), ...columns.map(({ name }) => name)];
  // The byte order mark makes Excel keep the file in UTF-8.
  return new Blob([`\ufeff${names.join()}\r\n`], { type: 'text/csv' });
}
