import type { RenderableProps, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { fieldErrorsOf } from '../api/client.js';
import type { FormColumn } from '../api/types.js';
import { usePage } from '../context.js';
import { groupsOf } from '../model/view.js';
import { capitalize } from '../model/words.js';
import { DialogFooter } from './dialog.js';
import { Field } from './field.js';
import { ErrorNotice, createSubmitHandler } from './parts.js';

interface Props {
  columns: FormColumn[];
  textOf: (column: FormColumn) => string;
  error: Error | undefined;
  onInput: (name: string, text: string) => void;
  onSubmit: () => void;
}

/** The form with an entry's fields and their errors. Its children are extra buttons for the footer. */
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
  // An error's pointer is /0/NAME. Its detail begins by naming the row, which is dropped, since there is only one.
  const errorOf = ({ name }: FormColumn): string | undefined =>
    fieldErrorsOf(error)
      .find(({ pointer }) => pointer.split('/')[2] === name)
      ?.detail.replace(/^(?:Row|Item|Entry) \d+[^:]*: /, '');
  const isMain = ({ name, isRequired }: FormColumn): boolean =>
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

  const renderField = (column: FormColumn): VNode => (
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
    <form class="stack" ref={ref} onSubmit={createSubmitHandler(onSubmit)}>
      <div class="fields">{columns.filter(isMain).map(renderField)}</div>
      {others.length > 0 && (
        <details>
          <summary>More settings</summary>
          <div class="fields">{others.map(renderField)}</div>
        </details>
      )}
      <datalist id="groups">
        {groupsOf(rows).map((group) => (
          <option key={group} value={group} />
        ))}
      </datalist>
      {!columns.some(errorOf) && <ErrorNotice error={error} />}
      <DialogFooter>
        {children}
        <button class="primary">Review</button>
      </DialogFooter>
    </form>
  );
}
