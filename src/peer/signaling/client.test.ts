import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { SignalingClient } from './client.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Servers that answer at once while they are in `up`. */
function clientOf(urls: string[], up: Set<string>) {
  const tries = [];
  let joinedAt;
  const openSocket = (url) => {
    const answer = JSON.stringify({ type: 'peers', ids: [] });
    const socket = {
      close() {},
      send: () => ((joinedAt = url), socket.onmessage({ data: answer })),
    };
    tries.push(Date.now());
    setTimeout(() => (up.has(url) ? socket.onopen?.() : socket.onclose?.()));
    return socket;
  };
  new SignalingClient(
    urls,
    { site: 's', id: 'i', openSocket },
    { message() {}, change() {} },
  ).connect();
  return { tries, joinedAt: () => joinedAt };
}

test('a crowd that loses its server backs off, and does not come back in step', () => {
  const crowd = Array.from({ length: 50 }, () => clientOf(['a'], new Set()));
  vi.advanceTimersByTime(60_000);
  const waits = (turn) => crowd.map(({ tries }) => tries[turn + 1] - tries[turn]);
  expect(Math.max(...waits(0))).toBeLessThan(510);
  expect(Math.min(...waits(5))).toBeGreaterThanOrEqual(4000);
  expect(Math.max(...waits(5))).toBeLessThan(8010);
  expect(new Set(waits(5)).size).toBeGreaterThan(25);
});

test('a terminal takes the next server, and goes back to the first once it answers', () => {
  const up = new Set(['third']);
  const client = clientOf(['first', 'second', 'third'], up);
  vi.advanceTimersByTime(1010);
  expect(client.joinedAt()).toBe('third');
  vi.advanceTimersByTime(200_000);
  expect(client.joinedAt()).toBe('third');
  up.add('first');
  vi.advanceTimersByTime(91_000);
  expect(client.joinedAt()).toBe('first');
});
