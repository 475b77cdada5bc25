import type { Bytes } from './bytes.ts';
import { intoBlocks, isBlockOf, type DocumentRecord } from './record.ts';

/** The bytes are not those that the publisher signed. */
export class WrongBytes extends Error {
  override name = 'WrongBytes';

  constructor(record: DocumentRecord, index: number) {
    super(`Block ${index} of ${record.path} does not match its record.`);
  }
}

/**
 * Turns bytes from anywhere into a document's blocks, from `first` to before `end`. It yields a block
 * only once its hash holds, and throws `WrongBytes` if there are too few.
 */
export async function* verifiedBlocks(
  record: DocumentRecord,
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  first = 0,
  end = record.blocks.length,
): AsyncGenerator<Bytes> {
  let index = first;
  for await (const block of intoBlocks(chunks)) {
    if (!(await isBlockOf(record, index, block))) throw new WrongBytes(record, index);
    index++;
    yield block;
  }
  if (index < end) throw new WrongBytes(record, index);
}

/** Waits for the first block, so that a source that has nothing to give fails here. */
export async function started(blocks: AsyncGenerator<Bytes>): Promise<AsyncGenerator<Bytes>> {
  let first: IteratorResult<Bytes> | undefined = await blocks.next();
  // Not a generator function: one that is closed before its first `next` runs no `finally`.
  const resumed: AsyncGenerator<Bytes> = {
    async next() {
      const result = first ?? blocks.next();
      first = undefined;
      return result;
    },
    return: (value) => blocks.return(value),
    throw: (error) => blocks.throw(error),
    [Symbol.asyncIterator]: () => resumed,
  };
  return resumed;
}

/** The same blocks. If they fail, `report` runs before the reader gets the error. */
export async function* onFailure(
  blocks: AsyncGenerator<Bytes>,
  report: (error: unknown) => unknown,
): AsyncGenerator<Bytes> {
  try {
    yield* blocks;
  } catch (error) {
    await report(error);
    throw error;
  }
}
