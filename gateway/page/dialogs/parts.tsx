import type { ComponentChild, ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fieldErrorsOf, ProblemError } from '../api/client.js';
import type { AttentionKindJson, ChangeJson, ColumnValues, WarningJson } from '../api/types.js';
import { usePage } from '../context.js';
import { ATTENTION_BADGES } from '../model/attention.js';
import { formatKeyAndUpstream, formatValue } from '../model/values.js';
import { captionOf, textOfWarning } from '../model/words.js';

/** The coloured badge for one kind of attention. */
export function Badge({ kind }: { kind: AttentionKindJson }): VNode {
  const { tone, caption } = ATTENTION_BADGES[kind];
  return <span class={`badge ${tone}`}>{caption}</span>;
}

/** Shows the gateway's warnings in a notice, or nothing if there are none. */
export function Warnings({ warnings = [] }: { warnings?: WarningJson[] | undefined }): VNode | null {
  if (warnings.length === 0) return null;
  return (
    <div class="notice warn">
      <ExpandableList items={warnings} renderItem={textOfWarning} />
    </div>
  );
}

/** Shows why a request failed, listing its field errors if it has any. Without an error, it shows nothing. */
export function ErrorNotice({ error }: { error: Error | undefined }): VNode | null {
  if (!error) return null;
  const errors = fieldErrorsOf(error);
  const summary =
    error instanceof ProblemError
      ? error.message
      : 'No response came from the gateway. It is safe to try again: nothing is done twice.';
  return (
    <div class="notice bad" role="alert">
      {errors.length > 0 ? <ExpandableList items={errors} renderItem={({ detail }) => detail} /> : summary}
    </div>
  );
}

const ITEMS_AT_ONCE = 50;

/** A list that renders only its first items, with a button that shows more. */
export function ExpandableList<T>({
  items,
  renderItem,
}: {
  items: T[];
  renderItem: (item: T) => ComponentChild;
}): VNode {
  const [limit, setLimit] = useState(ITEMS_AT_ONCE);
  return (
    <ul class="list">
      {items.slice(0, limit).map((item, index) => (
        <li key={index}>{renderItem(item)}</li>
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

/** Shows an entry's name and key, followed by the children. */
export function EntrySummary({
  entry,
  children,
}: {
  entry: ColumnValues;
  children?: ComponentChildren;
}): VNode {
  const { form } = usePage();
  return (
    <>
      <p>
        <strong>{formatValue(entry.name)}</strong>{' '}
        <span class="muted">{formatKeyAndUpstream(form, entry)}</span>
      </p>
      {children}
    </>
  );
}

/** Shows the old and the new value of each changed field. */
export function Changes({ changes }: { changes: ChangeJson[] }): VNode {
  return (
    <p class="changes">
      {changes.map(({ field, from, to }) => (
        <span key={field}>
          {captionOf(field)}: <del>{formatValue(from) || 'none'}</del> →{' '}
          <ins>{formatValue(to) || 'none'}</ins>{' '}
        </span>
      ))}
    </p>
  );
}

interface ListSectionProps<T> {
  title: string;
  advice?: string | undefined;
  items: T[];
  renderItem: (item: T) => ComponentChild;
}

/** A list under a heading with a count. It renders nothing if there are no items. */
export function ListSection<T>({ title, advice, items, renderItem }: ListSectionProps<T>): VNode | null {
  if (items.length === 0) return null;
  return (
    <section class="listing" aria-label={title}>
      <h3>
        {title} <span class="badge">{items.length.toLocaleString('en')}</span>
      </h3>
      {advice && <p class="muted">{advice}</p>}
      <ExpandableList items={items} renderItem={renderItem} />
    </section>
  );
}

/** Returns a form's `onSubmit` handler, which runs `action` instead of letting the browser submit the form. */
export function createSubmitHandler(action: () => void): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    action();
  };
}
