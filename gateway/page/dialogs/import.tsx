import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { fieldErrorsOf } from '../api/client.js';
import { useTask } from '../api/use-task.js';
import { makePlan } from '../api/writes.js';
import { usePage } from '../context.js';
import { Buttons, Dialog } from './dialog.js';
import { FilePlan, type PlannedFile } from './file-plan.js';
import { Failure, submitting } from './parts.js';

const TYPES: Record<string, string> = {
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  json: 'application/json',
  yaml: 'application/yaml',
  yml: 'application/yaml',
};

type Upload = PlannedFile & { name: string };

/** It keeps a copy, so that what is applied is what was planned, whatever becomes of the file. */
async function upload(file: File, sheet: string): Promise<Upload> {
  const type = TYPES[file.name.split('.').at(-1)!.toLowerCase()] ?? 'text/csv';
  const content = new Blob([await file.arrayBuffer()], { type });
  const replan: Upload['replan'] = (options) => makePlan(content, { ...options, ...(sheet && { sheet }) });
  return { name: file.name, plan: await replan({}), replan };
}

export function ImportDialog({ dropped }: { dropped?: File }): VNode {
  const { words } = usePage();
  const [file, setFile] = useState(dropped);
  const [sheet, setSheet] = useState('');
  const { value, error, isBusy, run, reset } = useTask<Upload>();
  const needsSheet = fieldErrorsOf(error).some(({ pointer }) => pointer === '/sheet');
  useEffect(() => file && run(() => upload(file, '')), [file]);

  function choose(input: HTMLInputElement): void {
    setFile(input.files![0]);
    // Or the same file, once it is corrected, would not count as a change.
    input.value = '';
  }

  return (
    <Dialog title={value ? `Import ${value.name}` : 'Import a file'}>
      {value ? (
        <FilePlan {...value} onBack={reset} />
      ) : (
        <>
          <label class="file-choice">
            <strong>{isBusy ? `Reading ${file?.name}…` : 'Choose a workbook or a CSV file'}</strong>
            <span class="muted">
              or drop it here. It has a row for each {words.entry}. You see the plan before anything is sent.
            </span>
            <input class="unseen" type="file" onChange={(event) => choose(event.currentTarget)} />
          </label>
          {error && (
            <p>
              Nothing was changed. This is what stands in the way of <strong>{file?.name}</strong>:
            </p>
          )}
          <Failure error={error} />
          {needsSheet && (
            <form class="buttons" onSubmit={submitting(() => run(() => upload(file!, sheet)))}>
              <input
                type="text"
                aria-label="Sheet"
                placeholder="Name of the sheet"
                required
                onInput={(event) => setSheet(event.currentTarget.value)}
              />
              <button>Read this sheet</button>
            </form>
          )}
          <Buttons />
        </>
      )}
    </Dialog>
  );
}
