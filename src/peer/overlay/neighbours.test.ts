import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { readSignal } from '../../core/membership/messages.ts';
import { SegmentReader, messageSegments } from '../link/segments.ts';
import { Neighbours } from './neighbours.ts';
import { TestChannel } from '../link/test-channels.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Terminal m, with the test playing the server and every far end. */
function terminal(own = {}) {
  const [channels, signals, heard, linked] = [[], [], [], new Set()];
  const neighbours = new Neighbours(
    { site: 's', scheme: 'x', id: 'm' },
    {
      connect(_initiator, onSignal) {
        channels.push(Object.assign(new TestChannel(), { onSignal }));
        return channels.at(-1);
      },
      toServer: ({ to, data }) => data && signals.push({ to, ...readSignal(data) }),
      changed() {},
      up: (link) => linked.add(link.neighbour),
      message: (_link, message) => heard.push(message.type),
      close: (link) => linked.delete(link.neighbour),
      ...own,
    },
  );
  const signal = (from, fields) =>
    neighbours.tell({ type: 'signal', from, signal: { call: 1, ...fields } });
  const ring = (from) => signal(from, { step: 'ring', want: 'spare' });
  return { neighbours, channels, signals, heard, linked, signal, ring };
}

const say = (channel, message) => channel.events.segment(messageSegments(message, 10_000)[0]);
const greet = (channel, id) =>
  say(channel, { type: 'hello', format: 2, site: 's', scheme: 'x', id });

function sentOn(channel) {
  const sent = [];
  channel.far = {
    events: { segment: (segment) => sent.push(new SegmentReader().read(segment).message) },
  };
  channel.flush();
  return sent;
}

test('a call carries descriptions both ways, and its link is a neighbour once welcomed', () => {
  const { neighbours, channels, signals, linked, signal } = terminal();
  neighbours.tell({ type: 'peers', ids: ['a'], crowd: 2 });
  const [channel] = channels;
  channel.onSignal({ type: 'offer' });
  expect(signals).toMatchObject([{ step: 'ring' }, { to: 'a', data: '{"type":"offer"}' }]);
  signal('a', { step: 'describe', call: signals[0].call, data: '{"type":"answer"}' });
  expect(channel.signals).toEqual([{ type: 'answer' }]);

  greet(channel, 'a');
  expect(sentOn(channel)).toMatchObject([{ type: 'hello' }, { body: { kind: 'ask' } }]);
  expect(linked.size).toBe(0);
  say(channel, { type: 'membership', body: { kind: 'welcome', crowd: 2 } });
  expect([...linked]).toEqual(['a']);
  neighbours.tell({ type: 'leave' });
  expect([linked.size, channel.isClosed, vi.getTimerCount()]).toEqual([0, true, 0]);
});

test('the terminal hears nothing that comes on a spare', () => {
  const { channels, heard, ring } = terminal();
  ring('a');
  greet(channels[0], 'a');
  say(channels[0], { type: 'packet', packet: 0 });
  say(channels[0], { type: 'membership', body: { kind: 'ask', isUrgent: false } });
  say(channels[0], { type: 'have-catalogue', number: 1 });
  expect(heard).toEqual(['have-catalogue']);
});

test('an adopted channel takes the place of the link that was there', () => {
  const { neighbours, linked } = terminal();
  const [first, second] = [new TestChannel(), new TestChannel()];
  for (const channel of [first, second]) {
    neighbours.adopt(channel, 'a', true);
    greet(channel, 'a');
  }
  expect([first.isClosed, second.isClosed, ...linked]).toEqual([true, false, 'a']);
});

test('a terminal that broke the protocol is neither called nor answered', () => {
  const { neighbours, channels, ring } = terminal();
  ring('a');
  greet(channels[0], 'a');
  say(channels[0], { type: 'membership', body: { kind: 'from-a-later-release' } });
  expect(channels[0].isClosed).toBe(false);
  say(channels[0], { type: 'membership', body: { kind: 'seek' } });
  vi.advanceTimersByTime(60_000);
  ring('a');
  neighbours.tell({ type: 'peers', ids: ['a'], crowd: 2 });
  expect(channels).toMatchObject([{ isClosed: true }]);
});

test('a terminal of link format 1 is let go for good, and the network is not blamed', () => {
  const { neighbours, channels, signals, linked, signal, ring } = terminal();
  ring('old');
  signal('old', { step: 'describe', data: '{"type":"offer"}' });
  say(channels[0], { type: 'hello', format: 1, site: 's', scheme: 'x', id: 'old' });
  vi.advanceTimersByTime(60_000);
  ring('old');
  neighbours.tell({ type: 'peers', ids: ['old'], crowd: 2 });
  expect(channels).toMatchObject([{ isClosed: true }]);
  expect(signals.map(({ step }) => step)).toEqual(['busy', 'busy']);
  expect([linked.size, neighbours.membership.unreachable]).toEqual([0, 0]);
});

test('a description that is not JSON ends its call', () => {
  const { channels, signals, signal, ring } = terminal();
  ring('a');
  signal('a', { step: 'describe', data: '{' });
  expect(channels[0].isClosed).toBe(true);
  expect(signals).toMatchObject([{ to: 'a', step: 'failed' }]);
});

test('when the browser refuses connections, each call is given up and nothing throws', () => {
  const { neighbours, signals } = terminal({ connect: () => JSON.parse('') });
  neighbours.tell({ type: 'peers', ids: [...'abcde'], crowd: 6 });
  expect(signals.filter(({ step }) => step === 'busy').map(({ to }) => to)).toEqual([...'abcde']);
});
