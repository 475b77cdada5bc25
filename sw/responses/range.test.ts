import fc from 'fast-check';
import { expect, test } from 'vitest';
import { spanOf } from './range.ts';

test.each([
  ['bytes=0-0', { start: 0, end: 1 }],
  ['bytes=10-', { start: 10, end: 100 }],
  ['bytes=90-500', { start: 90, end: 100 }],
  ['bytes=-10', { start: 90, end: 100 }],
  ['bytes=-500', { start: 0, end: 100 }],
  ['bytes=100-', 'unsatisfiable'],
  ['bytes=-0', 'unsatisfiable'],
  ['bytes=5-0', undefined],
  ['bytes=0-1,5-6', undefined],
  ['bytes=-', undefined],
  ['lines=1-2', undefined],
  [null, undefined],
])('%s of 100 bytes is %o', (range, span) => expect(spanOf(range, 100)).toEqual(span));

test('a span is never empty or outside the document', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^bytes=\d{0,3}-\d{0,30}$/), fc.nat(300), (range, size) => {
      const span = spanOf(range, size);
      return (
        typeof span !== 'object' || (0 <= span.start && span.start < span.end && span.end <= size)
      );
    }),
    { seed: 1, numRuns: 1000 },
  );
});
