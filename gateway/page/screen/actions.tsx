import type { VNode } from 'preact';
import { BASE, request, saveFile } from '../api/client.js';
import { useTask } from '../api/use-task.js';
import { usePage } from '../context.js';
import { EditDialog } from '../dialogs/edit.js';
import { HistoryDialog } from '../dialogs/history.js';
import { ImportDialog } from '../dialogs/import.js';
import { Failure } from '../dialogs/parts.js';
import { PlaylistDialog } from '../dialogs/playlist.js';
import { RenumberDialog } from '../dialogs/renumber.js';
import { RestoreDialog } from '../dialogs/restore.js';
import type { Row } from '../model/rows.js';
import { mayWrite } from '../model/upstreams.js';
import { hasLabel } from '../model/values.js';

export function Actions({ shown }: { shown: Row[] }): VNode {
  const { form, words, rows, open } = usePage();
  const download = useTask<void>();
  // Not a link, which could not send the key.
  const saveCsv = async (): Promise<void> => saveFile('.csv', await (await request(`${BASE}.csv`)).blob());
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
            {hasRows && hasLabel(form, 'number') && (
              <button
                onClick={() =>
                  open(<RenumberDialog chosen={shown.filter(({ entry }) => mayWrite(form, entry))} />)
                }
              >
                Renumber
              </button>
            )}
            {hasRows && <button onClick={() => open(<RestoreDialog />)}>Restore</button>}
          </div>
        )}
        <div class="buttons">
          <button onClick={() => open(<HistoryDialog />)}>History</button>
          {hasRows && <button onClick={() => download.run(saveCsv)}>Download CSV</button>}
          {hasRows && form.playlist && <button onClick={() => open(<PlaylistDialog />)}>Playlist</button>}
        </div>
      </div>
      <Failure error={download.error} />
    </>
  );
}
