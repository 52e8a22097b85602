const ITEMS_PER_CHUNK = 200;

/** The items of a JSON list, in chunks outside the heap. Inside it, their text would take twice their own room. */
export function listToChunks<T>(items: readonly T[], toJson: (item: T) => object): Buffer[] {
  const chunks = [];
  for (let at = 0; at < items.length; at += ITEMS_PER_CHUNK) {
    const texts = items.slice(at, at + ITEMS_PER_CHUNK).map((item) => JSON.stringify(toJson(item)));
    chunks.push(Buffer.from((at > 0 ? ',' : '') + texts.join()));
  }
  return chunks;
}

/** A JSON object of such lists, and then of some short members. */
export function joinChunks(lists: Record<string, Buffer[]>, rest: object): Buffer {
  const parts = Object.entries(lists).flatMap(([name, chunks], at) => [
    Buffer.from(`${at > 0 ? '],' : '{'}"${name}":[`),
    ...chunks,
  ]);
  const end = JSON.stringify(rest).slice(1);
  return Buffer.concat([...parts, Buffer.from(end === '}' ? ']}' : `],${end}`)]);
}
