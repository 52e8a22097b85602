import type { RenderableProps, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { fieldErrorsOf } from '../api/client.js';
import type { Column } from '../api/types.js';
import { usePage } from '../context.js';
import { groupsOf } from '../model/view.js';
import { capitalize } from '../model/words.js';
import { Buttons } from './dialog.js';
import { Field } from './field.js';
import { Failure, submitting } from './parts.js';

interface Props {
  columns: Column[];
  textOf: (column: Column) => string;
  error: Error | undefined;
  onInput: (name: string, text: string) => void;
  onSubmit: () => void;
}

/** The fields of an entry. Its children are extra buttons. */
export function EntryForm({
  columns,
  textOf,
  error,
  onInput,
  onSubmit,
  children,
}: RenderableProps<Props>): VNode {
  const { form, words, rows } = usePage();
  const ref = useRef<HTMLFormElement>(null);
  // A pointer is /0/NAME, and the detail begins by naming the row, of which there is only one.
  const errorOf = ({ name }: Column): string | undefined =>
    fieldErrorsOf(error)
      .find(({ pointer }) => pointer.split('/')[2] === name)
      ?.detail.replace(/^(?:Row|Item|Entry) \d+[^:]*: /, '');
  const isMain = ({ name, isRequired }: Column): boolean =>
    isRequired || form.key.includes(name) || ['name', 'number', 'group'].includes(name);
  const others = columns
    .filter((column) => !isMain(column))
    .sort((a, b) => Number(a.type === 'boolean') - Number(b.type === 'boolean'));

  useEffect(() => {
    const invalid = ref.current!.querySelector<HTMLElement>('[aria-invalid=true]');
    invalid?.closest('details')?.setAttribute('open', '');
    (invalid ?? ref.current!.querySelector<HTMLElement>('input, select'))?.focus();
    invalid?.scrollIntoView({ block: 'center' });
  }, [error]);

  const draw = (column: Column): VNode => (
    <Field
      key={column.name}
      column={column}
      caption={column.name === 'upstream' ? capitalize(words.upstream) : undefined}
      text={textOf(column)}
      error={errorOf(column)}
      onInput={(text) => onInput(column.name, text)}
    />
  );

  return (
    <form class="stack" ref={ref} onSubmit={submitting(onSubmit)}>
      <div class="fields">{columns.filter(isMain).map(draw)}</div>
      {others.length > 0 && (
        <details>
          <summary>More settings</summary>
          <div class="fields">{others.map(draw)}</div>
        </details>
      )}
      <datalist id="groups">
        {groupsOf(rows).map((group) => (
          <option key={group} value={group} />
        ))}
      </datalist>
      {!columns.some(errorOf) && <Failure error={error} />}
      <Buttons>
        {children}
        <button class="primary">Review</button>
      </Buttons>
    </form>
  );
}
