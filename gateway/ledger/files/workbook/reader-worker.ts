import { serialize } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import { Problem } from '../../../problems/problem.js';
import type { ReadRequest, ReadResult } from './messages.js';
import { openWorkbook } from './open-workbook.js';
import { oversizedWorkbookProblem } from './refusals.js';
import { sheetsToRows } from './sheets-to-rows.js';

// The entry point of the thread that turns one workbook into rows. See reader-process.ts.

// Any number of cells can share one long text, so a small workbook can give far more than the gateway should hold.
const MAX_RESULT_MIB = 16;

async function read({ bytes, sheet, columns }: ReadRequest): Promise<Buffer> {
  try {
    const sheets = await openWorkbook(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    const serialized = serialize(sheetsToRows(sheets, sheet, columns) satisfies ReadResult);
    if (serialized.length > MAX_RESULT_MIB * 2 ** 20)
      throw oversizedWorkbookProblem(`its rows hold over ${MAX_RESULT_MIB} MiB`);
    return serialized;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return serialize({ errors: error.extras.errors!, header: error.extras.header } satisfies ReadResult);
  }
}

parentPort!.postMessage(await read(workerData as ReadRequest));
