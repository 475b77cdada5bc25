import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { chunkFrame, MAX_FRAME_BYTES } from './frames.ts';
import { Link } from './link.ts';
import { TestChannel } from './test-channels.ts';

beforeEach(() => vi.useFakeTimers());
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

const send = (end, size, read = () => [new Uint8Array(size)]) =>
  end.link.outbox.sendWith({ size, read }, (payload) => ({ type: 'packet', packet: 0, payload }));

async function sizeOf({ chunks }) {
  let size = 0;
  for await (const chunk of chunks) size += chunk.length;
  return size;
}

test.each([{ site: 'other' }, { scheme: 'other' }, { id: 'impostor' }])(
  'a link with %o does not come up',
  (far) => expect(linked(far).a).toMatchObject({ closed: 'incompatible', link: { wasUp: false } }),
);

test('a large payload waits for the channel to drain, and a small one overtakes it', async () => {
  const { a, b, exchange } = linked();
  send(a, 8_000_000);
  await vi.advanceTimersByTimeAsync(0);
  expect(a.channel.bufferedBytes).toBeLessThan(2 * MAX_FRAME_BYTES);
  send(a, 100);
  for (let frame = 0; frame < 3; frame++) await exchange();
  expect(await sizeOf(b.payloads[1])).toBe(100);

  for (let round = 0; round < 8_000_000 / MAX_FRAME_BYTES; round++) await exchange();
  expect(await sizeOf(b.payloads[0])).toBe(8_000_000);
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

test('more bytes than were announced close the link', async () => {
  const { a, b, exchange } = linked();
  send(a, 10, () => []);
  a.channel.send(chunkFrame(0, new Uint8Array(11)));
  await exchange();
  expect(b.closed).toBe('bad-frame');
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

test('a sender whose pings are stuck behind its payload still hears from the receiver', async () => {
  const { a, b } = linked();
  for (let second = 0; second < 20; second++) {
    b.channel.events.frame(chunkFrame(0, new Uint8Array(10)));
    await vi.advanceTimersByTimeAsync(1000);
    b.channel.flush();
  }
  expect(a).toMatchObject({ doubts: [], closed: undefined });
});
