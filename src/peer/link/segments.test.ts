import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chunkSegment, SegmentReader, MAX_MESSAGE_BYTES, messageSegments } from './segments.ts';
import { readLinkMessage } from './messages.ts';

const seeded = { seed: 1, numRuns: 300 };
const readAll = (segments) => {
  const reader = new SegmentReader();
  return segments.map((segment) => reader.read(segment));
};

test('any message survives any segment size, with chunks between its parts', () => {
  const bytes = fc.uint8Array({ minLength: 1 });
  fc.assert(
    fc.property(
      fc.json({ stringUnit: 'binary' }),
      fc.integer({ min: 2, max: 64 }),
      fc.nat(),
      bytes,
      (json, segmentBytes, payload, chunk) => {
        const segments = messageSegments(JSON.parse(json), segmentBytes);
        expect(Math.max(...segments.map((segment) => segment.length))).toBeLessThanOrEqual(
          segmentBytes,
        );
        const read = readAll(
          segments.flatMap((segment) => [chunkSegment(payload, chunk), segment]),
        );
        expect(read.at(-2)).toEqual({ type: 'chunk', payload, bytes: chunk });
        expect(JSON.stringify(read.at(-1).message)).toBe(JSON.stringify(JSON.parse(json)));
      },
    ),
    seeded,
  );
});

test('arbitrary bytes are never taken for a message of the protocol', () => {
  const segment = fc
    .tuple(fc.nat(3), fc.uint8Array())
    .map(([kind, rest]) => Uint8Array.of(kind, ...rest));
  fc.assert(
    fc.property(fc.array(segment), (segments) => {
      for (const { type, message } of readAll(segments)) {
        if (type === 'message') expect(readLinkMessage(message)).toBe('malformed');
        else expect(['chunk', 'incomplete', 'malformed']).toContain(type);
      }
    }),
    seeded,
  );
});

test('a message past the limit is refused before its end', () => {
  const read = readAll(messageSegments('x'.repeat(2 * MAX_MESSAGE_BYTES), 65_536));
  expect(read.findIndex(({ type }) => type === 'malformed')).toBe(16);
});

test('a type from a later release is skipped, but a known one must be well formed', () => {
  expect(readLinkMessage({ type: 'from-the-future' })).toBe('unknown');
  expect(readLinkMessage({ type: 'cancel', id: -1 })).toBe('malformed');
});
