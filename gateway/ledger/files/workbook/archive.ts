import { crc32 } from 'node:zlib';
import { type Entry, fromBufferPromise, type ZipFile } from 'yauzl';
import { Problem } from '../../../problems/problem.js';
import { damagedWorkbookProblem, oversizedWorkbookProblem, passwordProtectedProblem } from './refusals.js';

const MAX_UNPACKED_MIB = 32;

// Pictures, themes and caches say nothing about the cells, and can be far larger than they are.
const UNUSED_PARTS =
  /^(?:xl\/(?:media|theme|embeddings|pivotCache|externalLinks|calcChain)|Pictures\/|Thumbnails\/|Object)|\/$/;

/**
 * Unzips an .xlsx or .ods workbook, and returns the files that matter for its cells, by name. SheetJS has an unzipper
 * of its own, but that ignores checksums, and so would read a damaged number as another number.
 */
export async function unpack(archive: Buffer): Promise<Map<string, Buffer>> {
  const parts = new Map<string, Buffer>();
  let unpackedBytes = 0;
  try {
    const zip = await fromBufferPromise(withoutTrailer(archive), { decodeStrings: false });
    for await (const entry of zip.eachEntry()) {
      const name = entry.fileNameRaw.toString().replaceAll('\\', '/').replace(/^\//, '');
      if (UNUSED_PARTS.test(name)) continue;
      if (entry.isEncrypted()) throw passwordProtectedProblem();
      // yauzl stops as soon as a part grows beyond the size that it declares.
      unpackedBytes += entry.uncompressedSize;
      if (unpackedBytes > MAX_UNPACKED_MIB * 2 ** 20)
        throw oversizedWorkbookProblem(`it unpacks to more than ${MAX_UNPACKED_MIB} MiB`);
      parts.set(name, await readPart(zip, entry));
    }
  } catch (error) {
    throw error instanceof Problem ? error : damagedWorkbookProblem('it is cut off, or cannot be unpacked');
  }
  return parts;
}

async function readPart(zip: ZipFile, entry: Entry): Promise<Buffer> {
  const part = Buffer.alloc(entry.uncompressedSize);
  let length = 0;
  for await (const chunk of await zip.openReadStreamPromise(entry))
    length += (chunk as Buffer).copy(part, length);
  if (crc32(part) !== entry.crc32) throw damagedWorkbookProblem('a checksum is wrong');
  return part;
}

/** Some web applications append a line break or a page to a download, which yauzl would refuse. */
function withoutTrailer(archive: Buffer): Buffer {
  // The archive ends with a record of 22 bytes, and then a comment whose length is that record's last field.
  const end = archive.lastIndexOf('PK\x05\x06') + 22;
  return archive.subarray(0, end + archive.readUInt16LE(end - 2));
}
