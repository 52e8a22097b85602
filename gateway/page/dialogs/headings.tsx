import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { HeaderReportJson } from '../api/types.js';
import { usePage } from '../context.js';
import { type HeadingChoices, loadChoices, saveChoices, simplifyHeading } from '../model/headings.js';
import { capitalize, captionOf } from '../model/words.js';
import { useFocus } from '../use-focus.js';
import { DialogFooter } from './dialog.js';
import { createSubmitHandler } from './parts.js';

interface Props {
  header: HeaderReportJson;
  isBusy: boolean | undefined;
  /** The last error. A new one scrolls the dialog to its top, where the reason is shown. */
  error: Error | undefined;
  /** Receives the choices as the API's column mappings, such as `Station=name`. */
  onSubmit: (mappings: string[]) => void;
}

// The empty value is taken by "Choose…", which `required` refuses. No column can have "=" in its name.
const IGNORE = '=';

/** Shows a file's headings with a few of their cells, and asks which column each one is. */
export function HeadingsForm({ header, isBusy, error, onSubmit }: Props): VNode {
  const { form, words } = usePage();
  const [choices, setChoices] = useState(() => initialChoices(header));
  const chosen = new Set(choices.values());
  // One cell can give both the host and the port.
  const isGiven = (name: string): boolean =>
    chosen.has(name) || (chosen.has('destination') && Object.values(form.playlist ?? {}).includes(name));
  const needed = form.columns.filter(({ name, isRequired }) => isRequired && !isGiven(name));

  function caption(column: string): string {
    if (column === 'destination' && form.playlist) return 'Destination (host and port)';
    return column === 'upstream' ? capitalize(words.upstream) : captionOf(column);
  }

  function submit(): void {
    saveChoices(choices);
    onSubmit([...choices].map(([heading, column]) => `${heading}=${column}`));
  }

  return (
    <form
      class="stack"
      tabIndex={-1}
      ref={useFocus<HTMLFormElement>(error)}
      onSubmit={createSubmitHandler(submit)}
    >
      <p>Choose what each column of the file holds. This browser remembers your choices.</p>
      <ul class="list headings">
        {header.headings.map(({ heading, samples }, index) => {
          const key = simplifyHeading(heading);
          const id = `heading-${index}`;
          const isRepeated =
            header.headings.filter((each) => simplifyHeading(each.heading) === key).length > 1;
          return (
            <li key={index}>
              <label for={id}>{heading}</label>
              <small id={`${id}-samples`}>
                {samples.join(' · ') || 'No values'}
                {isRepeated &&
                  ' (Columns with one heading share one choice. To use only one, rename the other in the file.)'}
              </small>
              <select
                id={id}
                aria-describedby={`${id}-samples`}
                required
                value={choices.get(key) === '' ? IGNORE : (choices.get(key) ?? '')}
                onChange={({ currentTarget: { value } }) =>
                  setChoices((earlier) => new Map(earlier).set(key, value === IGNORE ? '' : value))
                }
              >
                <option value="" disabled>
                  Choose…
                </option>
                <option value={IGNORE}>Ignore this column</option>
                {header.columns.map((column) => (
                  <option key={column} value={column}>
                    {caption(column)}
                  </option>
                ))}
              </select>
            </li>
          );
        })}
      </ul>
      <p class="muted" role="status">
        {needed.length > 0 && `Still needed: ${needed.map(({ name }) => caption(name)).join(', ')}.`}
      </p>
      <DialogFooter>
        <button class="primary" aria-busy={isBusy}>
          Show the plan
        </button>
      </DialogFooter>
    </form>
  );
}

/** Preselects a column for each heading. A saved choice wins over the gateway's match, if its column still exists. */
function initialChoices({ headings, columns }: HeaderReportJson): HeadingChoices {
  const remembered = loadChoices();
  const choices: HeadingChoices = new Map();
  for (const { heading, column } of headings) {
    const key = simplifyHeading(heading);
    const earlier = remembered.get(key);
    const choice = earlier !== undefined && ['', ...columns].includes(earlier) ? earlier : column;
    if (choice !== undefined) choices.set(key, choice);
  }
  return choices;
}
