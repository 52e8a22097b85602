import { crc32, inflateRawSync } from 'node:zlib';
import { damaged, oversized } from './refusals.js';

// The unzippers at hand believe an archive's sizes, or do not check its sums. Offsets are those of PKWARE's APPNOTE.

export interface ZipEntry {
  name: string;
  isDeflated: boolean;
  checksum: number;
  packed: Buffer;
}

const MAX_UNPACKED_MIB = 16;
const IN_ZIP64 = 0xffffffff;

export function listZip(zip: Buffer): ZipEntry[] {
  try {
    const end = zip.lastIndexOf('PK\x05\x06');
    let at = zip.subarray(end).readUInt32LE(16);
    if (at === IN_ZIP64) at = zip.readUInt32LE(zip.lastIndexOf('PK\x06\x06') + 48);
    const entries: ZipEntry[] = [];
    while (zip.readUInt32LE(at) === 0x02014b50 && entries.length < 10_000) {
      const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
      const extraEnd = nameEnd + zip.readUInt16LE(at + 30);
      const declared = [24, 20, 42].map((offset) => zip.readUInt32LE(at + offset));
      const [, length, header] = widen(declared, zip.subarray(nameEnd, extraEnd)) as [number, number, number];
      const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
      entries.push({
        name: zip.toString('utf8', at + 46, nameEnd).replaceAll('\\', '/'),
        isDeflated: zip.readUInt16LE(at + 10) !== 0,
        checksum: zip.readUInt32LE(at + 16),
        packed: zip.subarray(start, start + length),
      });
      at = extraEnd + zip.readUInt16LE(at + 32);
    }
    if (zip.toString('latin1', at, at + 2) === 'PK') return entries;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw damaged('it is cut off, or is no zip archive');
}

/** Programs that stream an archive keep even small numbers in its Zip64 field. */
function widen(numbers: number[], extra: Buffer): number[] {
  if (!numbers.includes(IN_ZIP64)) return numbers;
  let at = 0;
  while (extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  let count = 0;
  return numbers.map((number) => (number === IN_ZIP64 ? extra.readUInt32LE(at + 4 + 8 * count++) : number));
}

/** Stops at the limit, whatever size the archive declares. */
export function unpack(entries: ZipEntry[]): Map<string, Buffer> {
  const parts = new Map<string, Buffer>();
  let bytesLeft = MAX_UNPACKED_MIB * 2 ** 20;
  for (const entry of entries) {
    const bytes = entry.isDeflated ? inflatePart(entry, bytesLeft + 1) : entry.packed;
    bytesLeft -= Math.max(bytes?.length ?? Infinity, entry.packed.length);
    if (!bytes || bytesLeft < 0) throw oversized(`it unpacks to more than ${MAX_UNPACKED_MIB} MiB`);
    if (crc32(bytes) !== entry.checksum) throw damaged('a checksum is wrong');
    parts.set(entry.name, bytes);
  }
  return parts;
}

function inflatePart({ packed }: ZipEntry, maxOutputLength: number): Buffer | undefined {
  try {
    return inflateRawSync(packed, { maxOutputLength });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw damaged('a part cannot be unpacked');
  }
}
