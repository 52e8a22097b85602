import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { fieldErrorsOf, ProblemError } from '../api/client.js';
import type { HeaderReportJson } from '../api/types.js';
import { useTask } from '../api/use-task.js';
import { requestDryRun } from '../api/writes.js';
import { usePage } from '../context.js';
import { DialogFooter, Dialog } from './dialog.js';
import { FilePlan, type PlannedFile } from './file-plan.js';
import { HeadingsForm } from './headings.js';
import { ErrorNotice, createSubmitHandler } from './parts.js';

// The gateway recognises a workbook by its bytes, whatever type it is sent as.
const MEDIA_TYPES: Record<string, string> = {
  json: 'application/json',
  yaml: 'application/yaml',
  yml: 'application/yaml',
};

/**
 * Requests a dry run of a file. It copies the content, so that what is applied is what was planned, even if the file
 * changes on disk in between.
 */
async function upload(file: File, sheet: string, column: string[]): Promise<PlannedFile> {
  const type = MEDIA_TYPES[file.name.split('.').at(-1)!.toLowerCase()] ?? 'text/csv';
  const content = new Blob([await file.arrayBuffer()], { type });
  const replan: PlannedFile['replan'] = (options) =>
    requestDryRun(content, { ...options, ...(sheet && { sheet }), column });
  return { plan: await replan({}), replan };
}

const headerOf = (error: unknown): HeaderReportJson | undefined =>
  error instanceof ProblemError ? error.problem.header : undefined;

/**
 * The dialog that imports a file. It asks for a sheet or for column mappings if necessary, and then shows the plan.
 * `dropped` is a file that the user has already dropped on the page.
 */
export function ImportDialog({ dropped }: { dropped?: File }): VNode {
  const { words } = usePage();
  const [file, setFile] = useState(dropped);
  const [sheet, setSheet] = useState('');
  // The file's headings stay visible after later errors, since a wrong mapping may be their cause.
  const [header, setHeader] = useState<HeaderReportJson>();
  const { value, error, isBusy, run, reset } = useTask<PlannedFile>();
  const sheetError = fieldErrorsOf(error).find(({ pointer }) => pointer === '/sheet');
  // The error that rejected the headings is not shown, because the mapping form conveys the same.
  const isAskingHeadings = header !== undefined && header === headerOf(error);
  const prompt = header ? 'Choose another file' : 'Choose a workbook or a CSV file';
  useEffect(() => {
    if (file) read('');
  }, [file]);

  function read(name: string): void {
    setSheet(name);
    setHeader(undefined);
    run(() =>
      upload(file!, name, []).catch((thrown: unknown) => {
        setHeader(headerOf(thrown));
        throw thrown;
      }),
    );
  }

  function choose(input: HTMLInputElement): void {
    setFile(input.files![0]);
    // Without this reset, choosing the same file again after correcting it would fire no change event.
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
                Nothing was changed. Fix the following to import <strong>{file?.name}</strong>:
              </p>
              <ErrorNotice error={error} />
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
            <DialogFooter />
          )}
        </>
      )}
    </Dialog>
  );
}

function SheetForm({ onSubmit }: { onSubmit: (sheet: string) => void }): VNode {
  const [name, setName] = useState('');
  return (
    <form class="buttons" onSubmit={createSubmitHandler(() => onSubmit(name))}>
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
