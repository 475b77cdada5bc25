import { buffer } from 'node:stream/consumers';
import { deflateRawSync } from 'node:zlib';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { noise } from '../../../e2e/fixtures/files.ts';
import {
  chunkSegment,
  deflatedSegment,
  MAX_SEGMENT_BYTES,
  MAX_NESTING,
  messageSegments,
} from './segments.ts';
import { MAX_UNFINISHED_BYTES } from './inbox.ts';
import { MESSAGE_RATES } from './messages.ts';
import { Link, RECEIPT_SECONDS } from './link.ts';
import { TestChannel } from './test-channels.ts';

beforeEach(() =>
  vi.useFakeTimers({ toFake: ['setTimeout', 'setInterval', 'clearInterval', 'performance'] }),
);
afterEach(() => vi.useRealTimers());

function linked(far = {}) {
  const channels = TestChannel.pair();
  const [a, b] = [{ id: 'a' }, { id: 'b', ...far }].map((own, at) => {
    const end = {
      channel: channels[at],
      payloads: [],
      closed: undefined,
      doubts: [],
      link: undefined,
    };
    end.link = new Link(end.channel, { site: 's', scheme: 'x', ...own }, 'ba'[at], {
      up() {},
      doubt: (_link, isDoubted) => end.doubts.push(isDoubted),
      message: (_link, _message, payload) => end.payloads.push(payload),
      close: (_link, reason) => (end.closed = reason),
    });
    end.channel.events.open();
    return end;
  });
  const exchange = async (ms = 0) => {
    await vi.advanceTimersByTimeAsync(ms);
    for (const channel of channels) channel.flush();
  };
  for (const channel of channels) channel.flush();
  return { a, b, exchange };
}

const send = (end, size, read = () => [new Uint8Array(size)], more = {}) =>
  end.link.outbox.sendWith({ size, read, ...more }, (payload) => ({
    type: 'packet',
    packet: 0,
    payload,
  }));

/** Returns what arrives, and the segments that carried it. */
async function carry(bytes, contentType) {
  const { a, b, exchange } = linked();
  const sent = vi.spyOn(a.channel, 'send');
  send(a, bytes.length, () => [bytes], { contentType });
  await exchange();
  let arrived;
  void buffer(b.payloads[0].chunks).then((all) => (arrived = all));
  while (!arrived) await exchange();
  return { arrived, segments: sent.mock.calls.map(([segment]) => segment).slice(1) };
}

async function sizeOf({ chunks }) {
  let size = 0;
  for await (const chunk of chunks) size += chunk.length;
  return size;
}

test.each([{ site: 'other' }, { scheme: 'other' }, { id: 'impostor' }])(
  'a link with %o does not come up',
  (far) => expect(linked(far).a).toMatchObject({ closed: 'incompatible', link: { wasUp: false } }),
);

test('a large payload waits for receipts, and a small one overtakes it', async () => {
  const { a, b, exchange } = linked();
  send(a, 8_000_000);
  await vi.advanceTimersByTimeAsync(0);
  expect(a.channel.bufferedBytes).toBeLessThan(2 * MAX_SEGMENT_BYTES);
  send(a, 100);
  await exchange();
  expect(await sizeOf(b.payloads[1])).toBe(100);

  for (let round = 0; round < 8_000_000 / MAX_SEGMENT_BYTES; round++) await exchange();
  expect(await sizeOf(b.payloads[0])).toBe(8_000_000);
});

test('bulk blocks go one after another, and wait for any other payload', async () => {
  const { a, exchange } = linked();
  const sent = vi.spyOn(a.channel, 'send');
  for (let block = 0; block < 3; block++) send(a, 2 ** 18, undefined, { isBulk: true });
  await exchange();
  send(a, 100_000);
  for (let round = 0; round < 30; round++) await exchange();
  const ids = sent.mock.calls
    .filter(([segment]) => segment[0] === 2)
    .map(([segment]) => segment[4]);
  expect(ids.filter((id) => id < 3).join('')).toMatch(/^0+1+2+$/);
  expect(ids.lastIndexOf(3)).toBeLessThan(ids.indexOf(1));
});

test('payloads that are cancelled, or whose link closes, let go of their sources', async () => {
  const { a, b, exchange } = linked();
  const ended = [];
  for (const [id, isBulk] of [false, true, true].entries()) {
    function* read() {
      try {
        yield new Uint8Array(2 ** 20);
      } finally {
        ended.push(id);
      }
    }
    send(a, 2 ** 20, read, { isBulk });
  }
  await exchange();
  b.payloads[1].chunks.cancel();
  await exchange();
  await exchange();
  expect(ended).toEqual([1]);
  a.link.close('closed');
  await exchange();
  expect(ended.sort()).toEqual([0, 1, 2]);
});

const prose = Buffer.from(
  Array.from({ length: 9000 }, (_, at) => `Talk ${at} is in hall A.`).join(),
);

test('text crosses in a fraction of its size, and arrives as it was', async () => {
  const { arrived, segments } = await carry(prose, 'text/html; charset=utf-8');
  expect(arrived.equals(prose)).toBe(true);
  expect(Buffer.concat(segments).length).toBeLessThan(prose.length / 5);
});

test.each([
  ['a type that is compressed already', prose, 'image/png'],
  ['a short text', prose.subarray(0, 1000), 'text/plain'],
  ['a text that does not shrink', noise(100_000), 'text/plain'],
])('%s crosses as it is', async (_, bytes, contentType) => {
  const { arrived, segments } = await carry(bytes, contentType);
  expect(arrived.equals(bytes)).toBe(true);
  expect(new Set(segments.map(([kind]) => kind))).toEqual(new Set([2]));
});

test('a block of text arrives while the next is still to come', async () => {
  const { a, b, exchange } = linked();
  async function* read() {
    yield prose.subarray(0, 20_000);
    await new Promise(() => undefined);
  }
  send(a, prose.length, read, { contentType: 'text/plain' });
  await exchange();
  let first;
  void b.payloads[0].chunks[Symbol.asyncIterator]()
    .next()
    .then(({ value }) => (first = value));
  while (!first) await exchange();
  expect(prose.subarray(0, 20_000).equals(first)).toBe(true);
});

test.each([
  ['to more than it states', deflateRawSync(Buffer.alloc(50_000_000))],
  ['to less than it states', deflateRawSync(Buffer.alloc(59_999))],
  ['only in part', deflateRawSync(prose.subarray(0, 60_000)).subarray(0, -9)],
  ['not at all', Buffer.alloc(100, 0xff)],
])('a chunk that inflates %s closes the link', async (_, deflated) => {
  const { a, b, exchange } = linked();
  send(a, 60_000, () => []);
  a.channel.send(deflatedSegment(0, deflated, 60_000));
  await exchange();
  await expect(sizeOf(b.payloads[0])).rejects.toThrow('does not inflate');
  expect(b.closed).toBe('bad-segment');
});

test('a receipt for bytes that were not sent closes the link', async () => {
  const { a, b, exchange } = linked();
  b.link.outbox.send({ type: 'receipt', total: 1 });
  await exchange();
  expect(a.closed).toBe('bad-segment');
});

test('a cancelled payload stops being sent', async () => {
  const { a, b, exchange } = linked();
  send(a, 8_000_000);
  await exchange();
  b.payloads[0].chunks.cancel();
  await exchange();
  await vi.advanceTimersByTimeAsync(0);
  await exchange();
  await vi.advanceTimersByTimeAsync(0);
  expect(a.channel.bufferedBytes).toBe(0);
  expect([a.closed, b.closed]).toEqual([undefined, undefined]);
});

test('a payload that its sender cannot finish fails at the receiver, and the link lives', async () => {
  const { a, b, exchange } = linked();
  send(a, 100, function* () {
    yield new Uint8Array(50);
    throw new Error('The disk failed.');
  });
  await exchange();
  await expect(sizeOf(b.payloads[0])).rejects.toThrow('could not finish');
  expect(b.closed).toBeUndefined();
});

test('a payload that stalls is given up, while pings keep the link up', async () => {
  const { a, b, exchange } = linked();
  send(a, 100, () => []);
  for (let second = 0; second < 20; second++) await exchange(1000);
  await expect(sizeOf(b.payloads[0])).rejects.toThrow('cancelled');
  expect([a.closed, b.closed]).toEqual([undefined, undefined]);
});

test.each([
  ['plain', chunkSegment(0, new Uint8Array(11))],
  ['deflated', deflatedSegment(0, deflateRawSync(new Uint8Array(11)), 11)],
])('more %s bytes than were announced close the link', async (_, segment) => {
  const { a, b, exchange } = linked();
  send(a, 10, () => []);
  a.channel.send(segment);
  await exchange();
  expect(b.closed).toBe('bad-segment');
});

test('a neighbour that goes silent is dropped', async () => {
  const { a } = linked();
  await vi.advanceTimersByTimeAsync(7000);
  expect(a.closed).toBeUndefined();
  await vi.advanceTimersByTimeAsync(1000);
  expect(a).toMatchObject({ closed: 'silent', channel: { isClosed: true } });
});

test('a neighbour is doubted well before it is dropped, and trusted again once heard', async () => {
  const { a, exchange } = linked();
  await vi.advanceTimersByTimeAsync(4000);
  expect(a.doubts).toEqual([]);
  await exchange(1000);
  expect(a).toMatchObject({ doubts: [true, false], closed: undefined });
});

test('a spare link is left in peace for longer', async () => {
  const { a } = linked();
  a.link.isSpare = true;
  await vi.advanceTimersByTimeAsync(19_000);
  expect(a.channel.bufferedBytes).toBe(0);
  await vi.advanceTimersByTimeAsync(6000);
  expect(a.closed).toBe('silent');
});

async function rested() {
  const pair = linked();
  for (let second = 0; second < 45; second++) await pair.exchange(1000);
  return pair;
}

test('a link that nobody uses is pinged seldom, and is still dropped if it falls silent', async () => {
  const { a, b, exchange } = await rested();
  const sent = vi.spyOn(a.channel, 'send');
  for (let second = 0; second < 100; second++) await exchange(1000);
  expect(sent.mock.calls.length).toBeGreaterThanOrEqual(4);
  expect(sent.mock.calls.length).toBeLessThanOrEqual(12);
  expect([a, b]).toMatchObject(Array(2).fill({ doubts: [], closed: undefined }));

  await vi.advanceTimersByTimeAsync(26_000);
  expect(a).toMatchObject({ doubts: [true], closed: 'silent' });
});

test.each([
  ['it is used', (end) => end.link.outbox.send({ type: 'packet', packet: 0 }), 3000],
  ['its path goes down', (end) => (end.channel.isPathUp = false), 8000],
  ['this end wakes', (end) => end.link.probe(), 300],
])('a silent link at rest is soon doubted when %s', async (_when, act, ms) => {
  const { a } = await rested();
  act(a);
  expect(a.doubts).toEqual([]);
  await vi.advanceTimersByTimeAsync(ms);
  expect(a.doubts).toEqual([true]);
});

test('a sender whose pings are stuck behind its payload still hears from the receiver', async () => {
  const { a, b } = linked();
  send(a, 1000, async function* () {
    for (;;) yield new Promise((next) => setTimeout(next, 900, new Uint8Array(10)));
  });
  // Only the chunks get through.
  a.channel.send = (segment) => segment[0] === 2 && b.channel.events.segment(segment);
  for (let second = 0; second < 20; second++) {
    await vi.advanceTimersByTimeAsync(1000);
    b.channel.flush();
  }
  expect(a).toMatchObject({ doubts: [], closed: undefined });
});

test('a flood closes its link, and nothing that a terminal is asked to send counts as one', async () => {
  const { a, b, exchange } = linked();
  const sent = Array.from({ length: 50_000 }, () =>
    a.link.outbox.send({ type: 'summary', body: 0 }),
  );
  await exchange();
  expect([sent.at(0), sent.at(-1), b.closed]).toEqual([true, false, undefined]);
  const [segment] = messageSegments({ type: 'later' }, MAX_SEGMENT_BYTES);
  for (let count = 0; count < MESSAGE_RATES.taken.burst; count++) a.channel.send(segment);
  await exchange();
  expect(b.closed).toBe('flood');
});

test.each([
  [MAX_NESTING - 1, undefined],
  [MAX_NESTING, 'bad-segment'],
])('a body nested %i deep ends in %s, and brackets in text do not count', async (depth, reason) => {
  const { a, b, exchange } = linked();
  const body = Array.from({ length: depth }).reduce((inner) => [inner], '\\"[{'.repeat(99));
  a.link.outbox.send({ type: 'summary', body });
  await exchange();
  expect(b.closed).toBe(reason);
});

test('payloads that are never finished hold only so much', async () => {
  const { a, b, exchange } = linked();
  a.link.outbox.send({
    type: 'packet',
    packet: 0,
    payload: { id: 1, size: 2 * MAX_UNFINISHED_BYTES },
  });
  const segment = chunkSegment(1, new Uint8Array(60_000));
  for (let sent = 0; sent <= MAX_UNFINISHED_BYTES; sent += 60_000) a.channel.send(segment);
  await exchange();
  await expect(buffer(b.payloads[0].chunks)).rejects.toThrow('cancelled');
});

test('a neighbour that talks but sends no receipt does not hold our payloads for ever', async () => {
  const { a, b } = linked();
  b.channel.events.segment = () => undefined;
  send(a, 1e6);
  for (let second = 0; second < RECEIPT_SECONDS; second++) {
    expect(a.closed).toBeUndefined();
    a.channel.events.segment(messageSegments({ type: 'pong' }, MAX_SEGMENT_BYTES)[0]);
    await vi.advanceTimersByTimeAsync(1000);
  }
  expect(a.closed).toBe('silent');
});
