import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { messageFrames } from './frames.ts';
import { MAX_NEIGHBOURS, Neighbours, WANTED_NEIGHBOURS } from './neighbours.ts';
import { TestChannel } from './test-channels.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function terminal(id = 'm') {
  const channels = [];
  const refused = [];
  const neighbours = new Neighbours(
    { site: 's', scheme: 'x', id },
    {
      connect(initiator) {
        channels.push(Object.assign(new TestChannel(), { initiator }));
        return channels.at(-1);
      },
      sendSignal: (to, data) => JSON.parse(data).signal ?? refused.push(to),
      up() {},
      message() {},
      close() {},
    },
  );
  const offer = (from) =>
    neighbours.onSignal(from, JSON.stringify({ call: from, signal: { type: 'offer' } }));
  return { neighbours, channels, refused, offer, open: () => channels.filter((c) => !c.isClosed) };
}

const strangers = (count) => Array.from({ length: count }, (_, at) => `stranger-${at}`);

test('a terminal calls only a few of a crowd, and the next when one fails', () => {
  const { neighbours, channels, open } = terminal();
  neighbours.meet(strangers(20));
  expect(channels).toHaveLength(WANTED_NEIGHBOURS);
  channels[0].events.close();
  expect(channels).toHaveLength(WANTED_NEIGHBOURS + 1);
  expect(open()).toHaveLength(WANTED_NEIGHBOURS);
});

test('it answers calls up to its limit, and tells the rest no', () => {
  const { offer, open, refused } = terminal();
  strangers(20).forEach(offer);
  expect(open()).toHaveLength(MAX_NEIGHBOURS);
  expect(refused).toEqual(strangers(20).slice(MAX_NEIGHBOURS));
});

test.each([
  ['z', true],
  ['a', false],
])("when m and %s call each other at once, the lower id's call stands", (other, initiator) => {
  const { neighbours, offer, open } = terminal('m');
  neighbours.meet([other]);
  offer(other);
  expect(open()).toMatchObject([{ initiator }]);
});

test('a failed call is tried again only after a wait', () => {
  const { neighbours, channels } = terminal();
  neighbours.meet(['a']);
  channels[0].events.close();
  neighbours.meet(['a']);
  expect(channels).toHaveLength(1);
  vi.advanceTimersByTime(1000);
  neighbours.meet(['a']);
  expect(channels).toHaveLength(2);
});

test('a terminal that broke the protocol is neither called nor answered', () => {
  const { neighbours, channels, offer } = terminal();
  offer('a');
  channels[0].events.frame(messageFrames({ type: 'ping' }, 100)[0]);
  vi.advanceTimersByTime(60_000);
  offer('a');
  neighbours.meet(['a']);
  expect(channels).toMatchObject([{ isClosed: true }]);
});
