import type { VNode } from 'preact';
import type { Column } from '../api/types.js';
import { valueToText } from '../model/values.js';
import { captionOf } from '../model/words.js';

interface Props {
  column: Column;
  caption?: string;
  text: string;
  error?: string | undefined;
  onInput: (text: string) => void;
}

/** The control that suits a column, with its description or else its error. */
export function Field({ column, caption = captionOf(column.name), text, error, onInput }: Props): VNode {
  const { name, type, isRequired } = column;
  const id = `field-${name}`;
  const shared = {
    id,
    'aria-describedby': `${id}-note`,
    'aria-invalid': error !== undefined,
    'aria-required': isRequired,
  };
  const usual = valueToText(column, column.default);
  const isCheckbox = type === 'boolean' && usual !== '';
  const choices = column.enum ?? (type === 'boolean' ? [true, false] : undefined);
  const example = column.example === undefined ? '' : `e.g. ${valueToText(column, column.example)}`;
  return (
    <div class={isCheckbox ? 'control check' : 'control'}>
      <label for={id} class={isRequired ? 'required' : undefined}>
        {caption}
      </label>
      {isCheckbox ? (
        <input
          {...shared}
          type="checkbox"
          checked={(text || usual) === 'true'}
          onChange={(event) => onInput(String(event.currentTarget.checked))}
        />
      ) : choices ? (
        <select {...shared} value={text} onChange={(event) => onInput(event.currentTarget.value)}>
          <option value="">{usual && `Default (${usual})`}</option>
          {choices.map((choice, index) => (
            <option key={index}>{valueToText(column, choice)}</option>
          ))}
        </select>
      ) : (
        <input
          {...shared}
          type="text"
          autocomplete="off"
          inputMode={type === 'integer' && (column.minimum ?? -1) >= 0 ? 'numeric' : undefined}
          list={name === 'group' ? 'groups' : undefined}
          placeholder={column.isWorkedOut ? 'Automatic' : usual || example}
          value={text}
          onInput={(event) => onInput(event.currentTarget.value)}
        />
      )}
      <small id={`${id}-note`} class={error ? 'error' : undefined}>
        {error ?? column.description?.replaceAll('`', '')}
      </small>
    </div>
  );
}
