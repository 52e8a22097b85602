import createClient, { type Client } from 'openapi-fetch';
import type { operations, paths } from './api';
import { type Problem, watch } from './watch';

type Stream = operations['getStream']['responses'][200]['content']['application/json'];
type NewStream = operations['createStream']['requestBody']['content']['application/json'];

const find = <Found extends HTMLElement>(selector: string): Found => document.querySelector<Found>(selector)!;
const fieldsOf = (form: HTMLFormElement): Record<string, string> =>
  Object.fromEntries(new FormData(form)) as Record<string, string>;
const connectForm = find<HTMLFormElement>('#connect');
const createForm = find<HTMLFormElement>('#create');

let api: Client<paths>;
let watching = new AbortController();
let idempotencyKey = crypto.randomUUID();

connectForm.onsubmit = (event) => {
  event.preventDefault();
  const { url, key } = fieldsOf(connectForm);
  const baseUrl = url.replace(/\/$/, '');
  const headers = { 'X-API-Key': key };
  api = createClient<paths>({ baseUrl, headers });
  watching.abort();
  watching = new AbortController();
  void watch<Stream[]>(`${baseUrl}/streams`, headers, watching.signal, {
    onValue: showStreams,
    onProblem: (detail) => (find('#status').textContent = detail),
  });
};

// Other fields make it another write.
createForm.oninput = () => (idempotencyKey = crypto.randomUUID());

createForm.onsubmit = (event) => {
  event.preventDefault();
  void report(async () => {
    // The gateway takes a form's "12345" for a number, and says what is wrong with any other text.
    const body = fieldsOf(createForm) as unknown as NewStream;
    const { error } = await api.POST('/streams', {
      body,
      params: { header: { 'Idempotency-Key': idempotencyKey } },
    });
    // While it is unknown whether the write ran, the key stays, so that a second press cannot run it twice.
    if (error?.outcome !== 'unknown') idempotencyKey = crypto.randomUUID();
    return error;
  });
};

function showStreams(streams: Stream[]): void {
  find('main').hidden = false;
  find('#status').textContent = 'Live';
  find('#streams').replaceChildren(...streams.map(streamItem));
}

function streamItem({ id, card, channel, destinationHost, destinationPort }: Stream): HTMLElement {
  const remove = Object.assign(document.createElement('button'), { textContent: 'Delete' });
  remove.onclick = () =>
    report(async () => (await api.DELETE('/streams/{id}', { params: { path: { id } } })).error);
  const item = document.createElement('li');
  item.append(`Card ${card}, channel ${channel} to ${destinationHost}:${destinationPort}`, remove);
  return item;
}

/** Runs a write, and shows each of its errors beside the field that its pointer names. */
async function report(write: () => Promise<Problem | undefined>): Promise<void> {
  const problem = await write().catch(() => ({ detail: 'No answer came. Try again.', errors: [] }));
  for (const note of document.querySelectorAll('.error')) note.remove();
  const general = problem && !problem.errors?.length ? [problem.detail] : [];
  for (const { pointer, detail } of problem?.errors ?? []) {
    const input = createForm.elements.namedItem(pointer.slice(1));
    const note = Object.assign(document.createElement('small'), { className: 'error', textContent: detail });
    if (input instanceof HTMLInputElement) input.after(note);
    else general.push(`${pointer}: ${detail}`);
  }
  find('#problem').textContent = general.join(' ');
}
