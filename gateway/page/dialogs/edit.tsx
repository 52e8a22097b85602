import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fieldErrorsOf } from '../api/client.js';
import type { Column } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { makePlan, type Plan } from '../api/writes.js';
import { usePage } from '../context.js';
import { editableColumnsOf, editToRow, swapRow } from '../model/edit.js';
import type { Row } from '../model/rows.js';
import { showKey, valueToText } from '../model/values.js';
import { textOfWarning } from '../model/words.js';
import { ConfirmPlan } from './confirm.js';
import { Dialog } from './dialog.js';
import { EntryForm } from './entry-form.js';
import { PlanView } from './plan.js';

/** Adds an entry, or edits the one in `row`. */
export function EditDialog({ row }: { row?: Row }): VNode {
  const { form, words, rows } = usePage();
  const [typed, setTyped] = useState<Record<string, string>>({});
  const planning = useTask<Plan>();
  const { value: plan, error } = planning;
  // The latest, so that an edit does not undo what someone else has changed meanwhile.
  const entry = row && (rows.find(({ id }) => id === row.id) ?? row).entry;
  const values = editToRow(form, entry, typed);
  const textOf = (column: Column): string => typed[column.name] ?? valueToText(column, values[column.name]);

  // The gateway refuses a move onto another entry's key, unless the same request moves that entry too.
  const isMoveRefused = fieldErrorsOf(error).some(({ pointer }) => pointer === '/0/replaces');
  const occupant = rows.find(
    (other) =>
      other.id !== row?.id && other.key === showKey(form, values) && other.entry.upstream === values.upstream,
  );

  function review(isSwap: boolean): void {
    const edited = isSwap && entry && occupant ? [values, swapRow(form, occupant.entry, entry)] : [values];
    planning.run(async () => {
      const made = await makePlan(edited);
      const warnings = made.warnings.map((warning) =>
        textOfWarning(warning).replace(/^Row 1\b/, `This ${words.entry}`),
      );
      return { ...made, warnings };
    });
  }

  return (
    <Dialog title={row ? `Edit ${row.title}` : `Add ${words.entry}`}>
      {plan ? (
        <ConfirmPlan
          caption="Save"
          plan={plan}
          planning={planning}
          onStale={() => review(plan.results.length > 1)}
          onBack={planning.reset}
        >
          {!row && plan.results[0]!.result !== 'new' && !plan.results[0]!.putBack && (
            <p class="notice warn">
              Another {words.entry} has this {words.key} already. Saving changes that one.
            </p>
          )}
          <PlanView plan={plan} />
        </ConfirmPlan>
      ) : (
        <EntryForm
          columns={editableColumnsOf(form)}
          textOf={textOf}
          error={error}
          onInput={(name, text) => setTyped((old) => ({ ...old, [name]: text }))}
          onSubmit={() => review(false)}
        >
          {isMoveRefused && occupant && (
            <button type="button" onClick={() => review(true)}>
              Swap with {occupant.title}
            </button>
          )}
        </EntryForm>
      )}
    </Dialog>
  );
}
