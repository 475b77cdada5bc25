import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { StandbyAnswers, StandbyCalls } from './standby.ts';
import { TestChannel } from '../link/test-channels.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function owner() {
  const channels = [];
  const connect = () => {
    const channel = new TestChannel();
    channel.close = () => {
      if (channel.isClosed) return;
      channel.isClosed = true;
      channel.events.close();
    };
    channels.push(channel);
    return channel;
  };
  return { channels, connect, send() {}, links: new Map(), adopt: vi.fn() };
}
const offer = { successor: 'successor', isFromCaller: true, signal: { type: 'offer' } };

test("a deputy follows its leader's neighbours, and hands over only channels that opened", () => {
  const { channels, ...rest } = owner();
  const calls = new StandbyCalls('successor', rest);
  calls.follow(['a', 'b', 'c']);
  channels[0].events.open();
  channels[1].events.open();
  calls.follow(['b', 'c']);
  const adopt = vi.fn();
  calls.takeOver(adopt);
  vi.advanceTimersByTime(60_000);
  expect(adopt.mock.calls).toEqual([[channels[1], 'b']]);
  expect(channels.map(({ isClosed }) => isClosed)).toEqual([true, false, true]);
});

test('a flood of offers gets one connection', () => {
  const { channels, ...rest } = owner();
  const answers = new StandbyAnswers(rest);
  for (let count = 0; count < 100; count++)
    answers.handlers.standby({ neighbour: 'a' }, { body: offer });
  expect(channels).toHaveLength(1);
});

test('a standby channel outlives its link for a while, unless the link ended with a fault', () => {
  const { channels, ...rest } = owner();
  const answers = new StandbyAnswers(rest);
  for (const id of ['liar', 'closed', 'gone']) {
    answers.handlers.standby({ neighbour: id }, { body: offer });
    answers.down({ neighbour: id }, id === 'liar' ? 'bad-bytes' : 'lost');
  }
  expect(channels.map(({ isClosed }) => isClosed)).toEqual([true, false, false]);
  channels[1].events.segment(Uint8Array.of(0));
  vi.advanceTimersByTime(60_000);
  expect(rest.adopt.mock.calls).toEqual([[channels[1], 'successor']]);
  expect(channels.map(({ isClosed }) => isClosed)).toEqual([true, false, true]);
});
