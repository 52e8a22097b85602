import createClient, { type Client } from 'openapi-fetch';
import type { components, paths } from './api';
import { channelRow, element, type Entry, entryRow, type Results, summarize } from './tables';
import { type Problem, watch } from './watch';

type NewStream = components['schemas']['NewStream'];

const find = <Found extends HTMLElement>(selector: string): Found => document.querySelector<Found>(selector)!;
const fieldsOf = (form: HTMLFormElement): Record<string, string> =>
  Object.fromEntries(new FormData(form)) as Record<string, string>;
const connectForm = find<HTMLFormElement>('#connect');
const addForm = find<HTMLFormElement>('#add');
const fileInput = find<HTMLInputElement>('#file');
const playlistLink = find<HTMLAnchorElement>('#playlist');

let api: Client<paths>;
let watching = new AbortController();
let idempotencyKey = crypto.randomUUID();

connectForm.onsubmit = (event) => {
  event.preventDefault();
  const { url, key } = fieldsOf(connectForm);
  const baseUrl = url.replace(/\/$/, '');
  const headers = { 'X-API-Key': key };
  api = createClient<paths>({ baseUrl, headers });
  playlistLink.href = `${baseUrl}/lineup.m3u`;
  watching.abort();
  watching = new AbortController();
  void watch<{ entries: Entry[] }>(`${baseUrl}/lineup`, headers, watching.signal, {
    onValue: ({ entries }) => showEntries(entries),
    onProblem: (detail) => (find('#status').textContent = detail),
  });
};

function showEntries(entries: Entry[]): void {
  const forget =
    ({ destinationHost, destinationPort }: Entry) =>
    () =>
      report(async () => {
        const params = { path: { destinationHost, destinationPort } };
        const { data, error } = await api.DELETE('/lineup/{destinationHost}/{destinationPort}', { params });
        return error ?? data.detail;
      });
  find('main').hidden = false;
  find('#status').textContent = 'Live';
  find('#lineup tbody').replaceChildren(...entries.map((entry) => entryRow(entry, forget(entry))));
}

// Other fields make it another write.
addForm.oninput = () => (idempotencyKey = crypto.randomUUID());

addForm.onsubmit = (event) => {
  event.preventDefault();
  void report(async () => {
    // The gateway takes a form's "12345" for a number, and says what is wrong with any other text.
    const body = fieldsOf(addForm) as unknown as NewStream;
    const { error } = await api.POST('/streams', {
      body,
      params: { header: { 'Idempotency-Key': idempotencyKey } },
    });
    // While it is unknown whether the write ran, the key stays, so that a second press cannot run it twice.
    if (error?.outcome !== 'unknown') idempotencyKey = crypto.randomUUID();
    return error ?? 'Created.';
  });
};

find('#restore').onclick = () =>
  report(async () => {
    const { data, error } = await api.POST('/lineup/restore');
    return error ?? summarize(data);
  });

/** The file goes as its bytes, since only the gateway can tell their encoding. */
async function sendFile(dryRun: boolean): Promise<{ data?: Results; error?: Problem }> {
  const [file] = fileInput.files!;
  const headers = { 'Content-Type': 'text/csv' };
  return api.POST('/lineup', {
    params: { query: { dryRun } },
    headers,
    body: '',
    bodySerializer: () => file,
  });
}

// So that choosing the same file again, once it is corrected, is a change.
fileInput.onclick = () => (fileInput.value = '');

fileInput.onchange = () =>
  report(async () => {
    find('#preview').hidden = true;
    const { data, error } = await sendFile(true);
    if (!data) return error!;
    find('#preview tbody').replaceChildren(
      ...data.results.map(({ entry, result }) => channelRow(entry, result)),
    );
    find('#preview').hidden = false;
    return `Dry run: ${summarize(data)}`;
  });

find('#apply').onclick = () =>
  report(async () => {
    find('#preview').hidden = true;
    const { data, error } = await sendFile(false);
    return data ? summarize(data) : error!;
  });

// A link cannot send the key, so with one the file is fetched.
playlistLink.onclick = (event) => {
  if (!fieldsOf(connectForm).key) return;
  event.preventDefault();
  void report(async () => {
    const { data, error } = await api.GET('/lineup.m3u', { parseAs: 'blob' });
    if (data)
      Object.assign(element('a', ''), { href: URL.createObjectURL(data), download: 'lineup.m3u' }).click();
    return error ?? '';
  });
};

/** Runs a request, and shows what came of it. An error goes beside the field that its pointer names. */
async function report(request: () => Promise<Pick<Problem, 'detail' | 'errors'> | string>): Promise<void> {
  find('#outcome').textContent = 'Working…';
  const outcome = await request().catch(() => ({ detail: 'No answer came. Try again.', errors: [] }));
  const problem = typeof outcome === 'string' ? undefined : outcome;
  for (const note of document.querySelectorAll('.error')) note.remove();
  const general = problem && !problem.errors?.length ? [problem.detail] : [];
  for (const { pointer, detail } of problem?.errors ?? []) {
    const input = /^\/[a-z]/.test(pointer) && addForm.elements.namedItem(pointer.slice(1));
    if (input instanceof HTMLInputElement) input.after(element('small', 'error', detail));
    else general.push(detail);
  }
  find('#outcome').textContent = typeof outcome === 'string' ? outcome : '';
  find('#problem').textContent = general.join('\n');
}
