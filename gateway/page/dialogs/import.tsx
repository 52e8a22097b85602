import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { fieldErrorsOf, Refusal } from '../api/client.js';
import type { HeaderReport } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { makePlan } from '../api/writes.js';
import { usePage } from '../context.js';
import { Buttons, Dialog } from './dialog.js';
import { FilePlan, type PlannedFile } from './file-plan.js';
import { HeadingsForm } from './headings.js';
import { Failure, submitting } from './parts.js';

// The gateway recognises a workbook by its bytes, whatever type it is sent as.
const TYPES: Record<string, string> = {
  json: 'application/json',
  yaml: 'application/yaml',
  yml: 'application/yaml',
};

/** It keeps a copy, so that what is applied is what was planned, whatever becomes of the file. */
async function upload(file: File, sheet: string, column: string[]): Promise<PlannedFile> {
  const type = TYPES[file.name.split('.').at(-1)!.toLowerCase()] ?? 'text/csv';
  const content = new Blob([await file.arrayBuffer()], { type });
  const replan: PlannedFile['replan'] = (options) =>
    makePlan(content, { ...options, ...(sheet && { sheet }), column });
  return { plan: await replan({}), replan };
}

const headerOf = (error: unknown): HeaderReport | undefined =>
  error instanceof Refusal ? error.problem.header : undefined;

export function ImportDialog({ dropped }: { dropped?: File }): VNode {
  const { words } = usePage();
  const [file, setFile] = useState(dropped);
  const [sheet, setSheet] = useState('');
  // The file's headings stay on show after later refusals, since a wrong choice may be their cause.
  const [header, setHeader] = useState<HeaderReport>();
  const { value, error, isBusy, run, reset } = useTask<PlannedFile>();
  const sheetError = fieldErrorsOf(error).find(({ pointer }) => pointer === '/sheet');
  // The form says all that the first refusal of the headings does.
  const isAskingHeadings = header !== undefined && header === headerOf(error);
  const prompt = header ? 'Choose another file' : 'Choose a workbook or a CSV file';
  useEffect(() => file && read(''), [file]);

  function read(name: string): void {
    setSheet(name);
    setHeader(undefined);
    run(() =>
      upload(file!, name, []).catch((refusal: unknown) => {
        setHeader(headerOf(refusal));
        throw refusal;
      }),
    );
  }

  function choose(input: HTMLInputElement): void {
    setFile(input.files![0]);
    // Or the same file, once it is corrected, would not count as a change.
    input.value = '';
  }

  return (
    <Dialog title={file && (value ?? header) ? `Import ${file.name}` : 'Import a file'}>
      {value ? (
        <FilePlan {...value} onBack={reset} />
      ) : (
        <>
          <label class={header ? 'file-choice compact' : 'file-choice'}>
            <strong>{isBusy ? `Reading ${file?.name}…` : prompt}</strong>
            <span class="muted" hidden={header !== undefined}>
              or drop it here. It has a row for each {words.entry}. You see the plan before anything is sent.
            </span>
            <input class="unseen" type="file" onChange={(event) => choose(event.currentTarget)} />
          </label>
          {error && !isAskingHeadings && (
            <>
              <p>
                Nothing was changed. This is what stands in the way of <strong>{file?.name}</strong>:
              </p>
              <Failure error={error} />
            </>
          )}
          {isAskingHeadings && sheetError && <p class="notice warn">{sheetError.detail}</p>}
          {sheetError && <SheetForm onSubmit={read} />}
          {header ? (
            <HeadingsForm
              header={header}
              isBusy={isBusy}
              error={error}
              onSubmit={(mappings) => run(() => upload(file!, sheet, mappings))}
            />
          ) : (
            <Buttons />
          )}
        </>
      )}
    </Dialog>
  );
}

function SheetForm({ onSubmit }: { onSubmit: (sheet: string) => void }): VNode {
  const [name, setName] = useState('');
  return (
    <form class="buttons" onSubmit={submitting(() => onSubmit(name))}>
      <input
        type="text"
        aria-label="Sheet"
        placeholder="Name of the sheet"
        required
        onInput={(event) => setName(event.currentTarget.value)}
      />
      <button>Read this sheet</button>
    </form>
  );
}
