import { expect, test } from 'vitest';
import { ScavengerPace } from './scavenger-pace.ts';

/** The share of a link that it takes in ten minutes, beside this many other flows. */
function shareOf(bytesAMs, roundTripMs, others, isUrgent = false) {
  const pace = new ScavengerPace();
  let [now, bytes] = [0, 0];
  pace.note(0, roundTripMs + pace.sliceBytes / bytesAMs);
  while (now < 600_000) {
    const tookMs = roundTripMs + (pace.sliceBytes * (1 + others)) / bytesAMs;
    bytes += pace.sliceBytes;
    now += tookMs + pace.note(now, tookMs, isUrgent);
  }
  return bytes / (now * bytesAMs);
}

test('it takes most of a link that is near and empty, however fast or slow', () => {
  for (const bytesAMs of [25, 125, 12_500]) expect(shareOf(bytesAMs, 10, 0)).toBeGreaterThan(0.7);
});

test.each([10, 600])('with a round trip of %i ms, it gives way to even one other flow', (ms) => {
  expect(shareOf(125, ms, 1)).toBeLessThan(0.02);
  expect(shareOf(125, ms, 1, true)).toBeGreaterThan(shareOf(125, ms, 1));
  expect(shareOf(125, ms, 1, true)).toBeLessThan(0.2);
});
