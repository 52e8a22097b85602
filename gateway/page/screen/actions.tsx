import type { VNode } from 'preact';
import { download } from '../api/client.js';
import { useTask } from '../api/use-task.js';
import { usePage } from '../context.js';
import { EditDialog } from '../dialogs/edit.js';
import { HistoryDialog } from '../dialogs/history.js';
import { ImportDialog } from '../dialogs/import.js';
import { ErrorNotice } from '../dialogs/parts.js';
import { PlaylistDialog } from '../dialogs/playlist.js';
import { RenumberDialog } from '../dialogs/renumber.js';
import { RestoreDialog } from '../dialogs/restore.js';
import type { EntryRow } from '../model/rows.js';
import { mayWrite } from '../model/upstreams.js';
import { hasLabel } from '../model/values.js';

/** The toolbar above the table. `shown` holds the rows that pass the filters, which Renumber works on. */
export function Actions({ shown }: { shown: EntryRow[] }): VNode {
  const { form, words, rows, open } = usePage();
  const saving = useTask<void>();
  const renumber = (): void =>
    open(<RenumberDialog chosen={shown.filter(({ entry }) => mayWrite(form, entry))} />);
  const hasRows = rows.length > 0;
  return (
    <>
      <div class="actions">
        {mayWrite(form) && (
          <div class="buttons">
            <button class="primary" onClick={() => open(<EditDialog />)}>
              Add {words.entry}
            </button>
            <button onClick={() => open(<ImportDialog />)}>Import a file</button>
            {hasRows && hasLabel(form, 'number') && <button onClick={renumber}>Renumber</button>}
            {hasRows && <button onClick={() => open(<RestoreDialog />)}>Restore</button>}
          </div>
        )}
        <div class="buttons">
          <button onClick={() => open(<HistoryDialog />)}>History</button>
          {hasRows && <button onClick={() => saving.run(() => download('.csv'))}>Download CSV</button>}
          {hasRows && form.playlist && <button onClick={() => open(<PlaylistDialog />)}>Playlist</button>}
        </div>
      </div>
      <ErrorNotice error={saving.error} />
    </>
  );
}
