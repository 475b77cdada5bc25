import { expect, test } from 'vitest';
import { Venue } from './test-venue.ts';

const CHROMIUM = { dormancy: 'waits', mayRewrite: true };

/** Phones that have linked, and then lost their server. */
function cutOff(...hosts) {
  const venue = new Venue(hosts.length, 1);
  for (const [node, host] of hosts.entries()) venue.board.arrive(node, host);
  venue.wait(30);
  venue.board.server.stop();
  return venue;
}

test.each([
  ['unlock', CHROMIUM, true],
  ['reload', CHROMIUM, true],
  ['unlock', { dormancy: 'waits' }, true],
  ['reload', { dormancy: 'waits' }, false],
  ['unlock', { dormancy: 'calls', mayRewrite: true }, true],
  ['unlock', {}, false],
])('after ten minutes, the %s of %j links again: %s', (wake, host, isLinked) => {
  const venue = cutOff(host, CHROMIUM, CHROMIUM);
  for (let round = 0; round < 3; round++) {
    venue.board.lock(0);
    venue.wait(600);
    expect(venue.overlay.neighbours(1)).toEqual([2]);
    venue.board[wake](0);
    venue.wait(1);
    expect(venue.board.isLinked(0)).toBe(isLinked);
    venue.wait(10);
  }
});

test('a short lock costs no link', () => {
  const venue = cutOff({}, {});
  venue.board.lock(0);
  venue.wait(6);
  venue.board.unlock(0);
  venue.wait(60);
  expect(venue.islands()).toEqual([2]);
});

test.each([
  [10, true],
  [20, false],
])('one that can only call is answered by a phone that wakes %i s later: %s', (gap, isLinked) => {
  const venue = cutOff({ dormancy: 'calls', mayRewrite: true }, CHROMIUM);
  venue.board.lock(0);
  venue.board.lock(1);
  venue.wait(600);
  venue.board.unlock(0);
  venue.wait(gap);
  venue.board.unlock(1);
  venue.wait(2);
  expect(venue.board.isLinked(0)).toBe(isLinked);
});

test('two pages that have both reloaded cannot be called', () => {
  const venue = cutOff(CHROMIUM, CHROMIUM);
  venue.board.reload(0);
  venue.board.reload(1);
  venue.wait(600);
  expect(venue.islands()).toEqual([1, 1]);
});

test('newcomers dial a seed until it is full', () => {
  const venue = new Venue(4, 1);
  venue.board.server.stop();
  venue.board.arrive(0, { links: 2, maxLinks: 2 });
  for (const node of [1, 2, 3]) venue.board.arrive(node, { seeds: [0] });
  venue.wait(30);
  expect(venue.islands()).toEqual([3, 1]);
});
