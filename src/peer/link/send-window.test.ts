import { expect, test } from 'vitest';
import { RECEIPT_BYTES, SendWindow } from './send-window.ts';

/**
 * Sends without pause through a bottleneck with an endless queue, and looks at the last 20 of 40 s.
 * Returns the share of the bottleneck that was used, and the longest wait in its queue.
 */
function saturate(bytesPerMs, tripMsAt) {
  const window = new SendWindow();
  const receipts = [];
  let [now, freeAt, total, usedBytes, waitMs] = [0, 0, 0, 0, 0];
  while (now < 40_000) {
    while (window.roomBytes > 0) {
      window.noteSegment(RECEIPT_BYTES, now);
      if (now > 20_000) waitMs = Math.max(waitMs, freeAt - now);
      freeAt = Math.max(freeAt, now) + RECEIPT_BYTES / bytesPerMs;
      receipts.push({ total: (total += RECEIPT_BYTES), at: freeAt + tripMsAt(now) });
    }
    const receipt = receipts.shift();
    now = Math.max(now, receipt.at);
    window.noteReceipt(receipt.total, now);
    if (now > 20_000) usedBytes += RECEIPT_BYTES;
  }
  return { used: usedBytes / bytesPerMs / 20_000, waitMs };
}

test.each([
  { megabits: 2, tripMs: 20 },
  { megabits: 20, tripMs: 5 },
  { megabits: 200, tripMs: 2 },
  { megabits: 50, tripMs: 80 },
])('it fills $megabits Mbit/s at $tripMs ms, and keeps the queue short', ({ megabits, tripMs }) => {
  const bytesPerMs = megabits * 125;
  const { used, waitMs } = saturate(bytesPerMs, () => tripMs);
  expect(used).toBeGreaterThan(0.9);
  // The longest comes after a remeasuring, when a whole window leaves at once.
  expect(waitMs).toBeLessThan(2 * tripMs + 10 + (3 * RECEIPT_BYTES) / bytesPerMs);
});

test('it fills a path again that has become much longer', () => {
  expect(saturate(5000, (now) => (now < 5000 ? 2 : 60)).used).toBeGreaterThan(0.9);
});

test('a link that carries little earns no larger window', () => {
  const window = new SendWindow();
  const { bytes } = window;
  for (let segment = 1; segment < 100; segment++) {
    window.noteSegment(RECEIPT_BYTES, 10 * segment);
    window.noteReceipt(segment * RECEIPT_BYTES, 10 * segment + 1);
  }
  expect(window.bytes).toBe(bytes);
});

test('a receipt must end at a segment that is in flight', () => {
  const window = new SendWindow();
  for (const length of [100, 100]) window.noteSegment(length, 0);
  const taken = [0, 150, 300, 100, 100, 200].map((total) => window.noteReceipt(total, 1));
  expect(taken).toEqual([false, false, false, true, false, true]);
});
