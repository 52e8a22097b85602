import type { ComponentChild, ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fieldErrorsOf, Refusal } from '../api/client.js';
import type { AttentionKind, Change, Values, Warning } from '../api/types.js';
import { usePage } from '../context.js';
import { ATTENTION_BADGES } from '../model/attention.js';
import { showPlace, showValue } from '../model/values.js';
import { captionOf, textOfWarning } from '../model/words.js';

export function Badge({ kind }: { kind: AttentionKind }): VNode {
  const { tone, caption } = ATTENTION_BADGES[kind];
  return <span class={`badge ${tone}`}>{caption}</span>;
}

export function Warnings({ warnings = [] }: { warnings?: Warning[] | undefined }): VNode | null {
  if (warnings.length === 0) return null;
  return (
    <div class="notice warn">
      <List items={warnings} draw={textOfWarning} />
    </div>
  );
}

export function Failure({ error }: { error: Error | undefined }): VNode | null {
  if (!error) return null;
  const errors = fieldErrorsOf(error);
  const summary =
    error instanceof Refusal
      ? error.message
      : 'No answer came from the gateway. It is safe to try again: nothing is done twice.';
  return (
    <div class="notice bad" role="alert">
      {errors.length > 0 ? <List items={errors} draw={({ detail }) => detail} /> : summary}
    </div>
  );
}

const ITEMS_AT_ONCE = 50;

/** A list of any length. */
export function List<Item>({ items, draw }: { items: Item[]; draw: (item: Item) => ComponentChild }): VNode {
  const [limit, setLimit] = useState(ITEMS_AT_ONCE);
  return (
    <ul class="list">
      {items.slice(0, limit).map((item, index) => (
        <li key={index}>{draw(item)}</li>
      ))}
      {items.length > limit && (
        <li>
          <button type="button" class="link" onClick={() => setLimit(limit * 4)}>
            Show more of the {items.length.toLocaleString('en')}
          </button>
        </li>
      )}
    </ul>
  );
}

/** Says which entry is meant, and then whatever there is to say of it. */
export function About({ entry, children }: { entry: Values; children?: ComponentChildren }): VNode {
  const { form } = usePage();
  return (
    <>
      <p>
        <strong>{showValue(entry.name)}</strong> <span class="muted">{showPlace(form, entry)}</span>
      </p>
      {children}
    </>
  );
}

export function Changes({ changes }: { changes: Change[] }): VNode {
  return (
    <p class="changes">
      {changes.map(({ field, from, to }) => (
        <span key={field}>
          {captionOf(field)}: <del>{showValue(from) || 'none'}</del> →{' '}
          <ins>{showValue(to) || 'none'}</ins>{' '}
        </span>
      ))}
    </p>
  );
}

interface GroupProps<Item> {
  title: string;
  advice?: string | undefined;
  items: Item[];
  draw: (item: Item) => ComponentChild;
}

/** A list under a heading, or nothing if it is empty. */
export function Group<Item>({ title, advice, items, draw }: GroupProps<Item>): VNode | null {
  if (items.length === 0) return null;
  return (
    <section class="listing" aria-label={title}>
      <h3>
        {title} <span class="badge">{items.length.toLocaleString('en')}</span>
      </h3>
      {advice && <p class="muted">{advice}</p>}
      <List items={items} draw={draw} />
    </section>
  );
}

/** For a form's `onSubmit`: the browser must not send it itself. */
export function submitting(action: () => void): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    action();
  };
}
