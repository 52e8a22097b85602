import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Column, Entry } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { makePlan, type Plan, prepareForget } from '../api/writes.js';
import { usePage } from '../context.js';
import { editableColumnsOf, editToRow } from '../model/edit.js';
import type { Row } from '../model/rows.js';
import { idOf, valueToText } from '../model/values.js';
import { textOfWarning } from '../model/words.js';
import { Confirm } from './confirm.js';
import { Dialog } from './dialog.js';
import { EntryForm } from './entry-form.js';
import { About, Group } from './parts.js';
import { PlanView } from './plan.js';

/** Adds an entry, or edits the one in `row`. */
export function EditDialog({ row }: { row?: Row }): VNode {
  const { form, words, rows } = usePage();
  const [typed, setTyped] = useState<Record<string, string>>({});
  const { value: plan, error, run, reset } = useTask<Plan>();
  // The latest, so that an edit does not undo what someone else has changed meanwhile.
  const entry = row && (rows.find(({ id }) => id === row.id) ?? row).entry;
  const values = editToRow(form, entry, typed);
  const textOf = (column: Column): string => typed[column.name] ?? valueToText(column, values[column.name]);

  /** With another key or upstream it is a new entry, which takes the old one's place. */
  async function planEdit(): Promise<Plan> {
    const made = await makePlan([values]);
    made.warnings = made.warnings.map((warning) =>
      textOfWarning(warning).replace(/^Row 1\b/, `This ${words.entry}`),
    );
    if (!entry || idOf(form, made.results[0]!.entry) === row.id) return { ...made, absent: [] };
    const forget = prepareForget(form, entry);
    async function apply(): ReturnType<Plan['apply']> {
      const answer = await made.apply();
      if (!['created', 'present'].includes(answer.results[0]!.result)) return answer;
      await forget();
      return { ...answer, absent: [entry!], pruned: true };
    }
    return { ...made, absent: [entry], apply };
  }

  return (
    <Dialog title={row ? `Edit ${row.title}` : `Add ${words.entry}`}>
      {plan ? (
        <Confirm caption="Save" items={plan.results} send={plan.apply} onBack={reset}>
          {!row && plan.results[0]!.result !== 'new' && (
            <p class="notice warn">
              Another {words.entry} has this {words.key} already. Saving changes that one.
            </p>
          )}
          <PlanView plan={plan} />
          <Group
            title="Forgotten"
            advice={`Only if the ${words.upstream} accepts the new one.`}
            items={plan.absent}
            draw={(old: Entry) => <About entry={old} />}
          />
        </Confirm>
      ) : (
        <EntryForm
          columns={editableColumnsOf(form)}
          textOf={textOf}
          error={error}
          onInput={(name, text) => setTyped((old) => ({ ...old, [name]: text }))}
          onSubmit={() => run(planEdit)}
        />
      )}
    </Dialog>
  );
}
