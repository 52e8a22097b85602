import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fieldErrorsOf } from '../api/client.js';
import type { EntryJson, FormColumn } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { requestDryRun, type DryRun } from '../api/writes.js';
import { usePage } from '../context.js';
import {
  editableColumnsOf,
  editToRow,
  hasSameRequiredFields,
  swapRow,
  withOtherLabelsCleared,
} from '../model/edit.js';
import type { EntryRow } from '../model/rows.js';
import { formatKey, valueToText } from '../model/values.js';
import { textOfWarning } from '../model/words.js';
import { ConfirmPlan, outdatedDialogError } from './confirm.js';
import { Dialog } from './dialog.js';
import { EntryForm } from './entry-form.js';
import { PlanView } from './plan.js';

/** The dialog that adds an entry, or edits the one in `row`. It shows a dry run before it saves. */
export function EditDialog({ row }: { row?: EntryRow }): VNode {
  const { form, words, rows, toStop } = usePage();
  const [typed, setTyped] = useState<Record<string, string>>({});
  const planning = useTask<DryRun>();
  const { value: plan, error } = planning;
  // The entry is taken from the latest listing, so that an edit does not undo someone else's recent change.
  const latest = rows.find(({ id }) => id === row?.id)?.entry;
  const entry = latest ?? row?.entry;
  // After someone else's move or swap, another entry may have this key, or none.
  const isOutdated = row !== undefined && !(latest && hasSameRequiredFields(form, latest, row.entry));
  const values = editToRow(form, entry, typed);
  const key = formatKey(form, values);
  const isAtSamePlace = (other: EntryJson, otherKey = formatKey(form, other)): boolean =>
    otherKey === key && other.upstream === values.upstream;
  const textOf = (column: FormColumn): string =>
    typed[column.name] ?? valueToText(column, values[column.name]);

  // The gateway refuses a move onto another entry's key, unless the same request moves that entry too.
  const isMoveRefused = fieldErrorsOf(error).some(({ pointer }) => pointer === '/0/replaces');
  const occupant = rows.find((other) => other.id !== row?.id && isAtSamePlace(other.entry, other.key));

  function review(isSwap: boolean): void {
    // A row inherits the labels of a removed entry with its key, but this form has shown them as empty.
    const reusesRemovedKey = !row && toStop.some((removed) => isAtSamePlace(removed));
    const own = reusesRemovedKey ? withOtherLabelsCleared(form, values) : values;
    const edited = isSwap && entry && occupant ? [own, swapRow(form, occupant.entry, entry)] : [own];
    planning.run(async () => {
      if (isOutdated) throw outdatedDialogError();
      const dryRun = await requestDryRun(edited);
      const warnings = dryRun.warnings.map((warning) =>
        textOfWarning(warning).replace(/^Row 1\b/, `This ${words.entry}`),
      );
      return { ...dryRun, warnings };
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
