import type { VNode } from 'preact';
import type { FormColumn } from '../api/types.js';
import { valueToText } from '../model/values.js';
import { captionOf } from '../model/words.js';

interface Props {
  column: FormColumn;
  caption?: string;
  text: string;
  error?: string | undefined;
  onInput: (text: string) => void;
}

/** The labelled input for one column: a checkbox, a select or a text box. Its error or description is shown below. */
export function Field({ column, caption = captionOf(column.name), text, error, onInput }: Props): VNode {
  const { name, type, isRequired } = column;
  const id = `field-${name}`;
  const shared = {
    id,
    'aria-describedby': `${id}-note`,
    'aria-invalid': error !== undefined,
    'aria-required': isRequired,
  };
  const defaultText = valueToText(column, column.default);
  const isCheckbox = type === 'boolean' && defaultText !== '';
  const choices = column.enum ?? (type === 'boolean' ? [true, false] : undefined);
  const example = column.example === undefined ? '' : `e.g. ${valueToText(column, column.example)}`;

  function renderControl(): VNode {
    if (isCheckbox) {
      return (
        <input
          {...shared}
          type="checkbox"
          checked={(text || defaultText) === 'true'}
          onChange={(event) => onInput(String(event.currentTarget.checked))}
        />
      );
    }
    if (choices) {
      return (
        <select {...shared} value={text} onChange={(event) => onInput(event.currentTarget.value)}>
          <option value="">{defaultText && `Default (${defaultText})`}</option>
          {choices.map((choice, index) => (
            <option key={index}>{valueToText(column, choice)}</option>
          ))}
        </select>
      );
    }
    return (
      <input
        {...shared}
        type="text"
        autocomplete="off"
        inputMode={type === 'integer' && (column.minimum ?? -1) >= 0 ? 'numeric' : undefined}
        list={name === 'group' ? 'groups' : undefined}
        placeholder={column.isWorkedOut ? 'Automatic' : defaultText || example}
        value={text}
        onInput={(event) => onInput(event.currentTarget.value)}
      />
    );
  }

  return (
    <div class={isCheckbox ? 'control check' : 'control'}>
      <label for={id} class={isRequired ? 'required' : undefined}>
        {caption}
      </label>
      {renderControl()}
      <small id={`${id}-note`} class={error ? 'error' : undefined}>
        {error ?? column.description?.replaceAll('`', '')}
      </small>
    </div>
  );
}
