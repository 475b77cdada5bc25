import { concat, type Bytes } from '../../content/bytes.ts';

/** Below this, deflating and inflating take longer than the few packets that they save. */
export const MIN_DEFLATE_BYTES = 4096;

/** A browser inflates each slice whole, to at most 1,032 times its size, before it can be stopped. */
const SLICE_BYTES = 8192;

export const isCompressible = (contentType: string): boolean =>
  /^text\/|[/+](json|xml|wasm)\b|^font\/(ttf|otf)/.test(contentType);

export const deflate = (bytes: Uint8Array): Promise<Bytes> =>
  pass(new CompressionStream('deflate-raw'), [bytes], Infinity);

/** Rejects unless it comes to exactly `size` bytes, and stops as soon as it has passed that. */
export async function inflate(bytes: Uint8Array, size: number): Promise<Bytes> {
  const slices = Array.from({ length: Math.ceil(bytes.length / SLICE_BYTES) }, (_, index) =>
    bytes.subarray(index * SLICE_BYTES, (index + 1) * SLICE_BYTES),
  );
  const plain = await pass(new DecompressionStream('deflate-raw'), slices, size);
  if (plain.length < size) throw new Error('It inflates to less than its stated size.');
  return plain;
}

async function pass(
  { readable, writable }: CompressionStream | DecompressionStream,
  input: Uint8Array[],
  maxBytes: number,
): Promise<Bytes> {
  const writer = writable.getWriter();
  // A write waits until the last one's output has been read, and its error is the reader's too.
  Promise.all([...input.map((bytes) => writer.write(bytes as Bytes)), writer.close()]).catch(
    () => undefined,
  );
  const reader = readable.getReader();
  const output: Uint8Array[] = [];
  for (let size = 0; ;) {
    const { done, value } = await reader.read();
    if (done) return concat(output);
    output.push(value);
    size += value.length;
    if (size <= maxBytes) continue;
    await reader.cancel();
    throw new Error('It inflates to more than its stated size.');
  }
}
