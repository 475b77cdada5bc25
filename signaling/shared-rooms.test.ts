import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { SharedRooms } from './shared-rooms.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** A bus that delivers in order when flushed, and can lose what one instance sends. */
function cluster() {
  const listeners = [];
  const queue = [];
  const flush = () => {
    for (let next; (next = queue.shift());) {
      for (const { channels, message } of listeners)
        if (channels.includes(next[0])) message(next[1]);
    }
  };
  async function instance() {
    const bus = { isUp: true, publish: (...sent) => bus.isUp && queue.push(sent), close() {} };
    const rooms = await SharedRooms.open(
      async (channels, { message }) => (listeners.push({ channels, message }), bus),
      vi.fn(),
    );
    flush();
    const join = (id, secret = 'secret', more = {}) => {
      const member = {
        site: 's',
        id,
        secret,
        circles: [],
        network: [],
        send: vi.fn(),
        dismiss: vi.fn(),
        ...more,
      };
      rooms.enter(member);
      flush();
      const peers = () => (rooms.introduce(member), member.send.mock.lastCall[0].ids);
      return Object.assign(member, { peers });
    };
    return { rooms, bus, join };
  }
  const pass = (seconds) => {
    for (let second = 0; second < seconds; second++) {
      vi.advanceTimersByTime(1000);
      flush();
    }
  };
  return { instance, flush, pass };
}

test('terminals of two instances are introduced, signal, and leave', async () => {
  const { instance, flush } = cluster();
  const [one, two] = [await instance(), await instance()];
  const [a, b] = [one.join('terminal-a'), two.join('terminal-b')];
  expect(b.send).toHaveBeenCalledWith({ type: 'peers', ids: ['terminal-a'], crowd: 2 });
  two.rooms.relay(b, 'terminal-a', 'offer');
  flush();
  expect(a.send).toHaveBeenLastCalledWith({ type: 'signal', from: 'terminal-b', data: 'offer' });
  one.rooms.leave(a);
  flush();
  expect(b.peers()).toEqual([]);
});

test('a late instance learns of a crowd that takes several messages', async () => {
  const { instance } = cluster();
  const one = await instance();
  for (let at = 0; at < 1200; at++) one.join(`t${at}`);
  expect((await instance()).join('late').send.mock.lastCall[0].crowd).toBe(1201);
});

test('an id moves between instances only with its secret', async () => {
  const { instance } = cluster();
  const [one, two] = [await instance(), await instance()];
  const first = one.join('a');
  expect(two.join('a', 'guessed').dismiss).toHaveBeenCalledWith('id-taken');
  expect(first.dismiss).not.toHaveBeenCalled();
  two.join('a');
  expect(first.dismiss).toHaveBeenCalledWith('replaced');
  one.rooms.leave(first);
  expect(one.join('b').peers()).toEqual(['a']);
});

test('joins and leaves that were lost are made up at the next beat', async () => {
  const { instance, pass } = cluster();
  const [one, two] = [await instance(), await instance()];
  const [gone, watcher] = [one.join('gone'), two.join('watcher')];
  one.bus.isUp = false;
  one.rooms.leave(gone);
  one.join('new');
  one.bus.isUp = true;
  pass(2);
  expect(watcher.peers()).toEqual(['new']);
});

test("a silent instance's terminals are forgotten, and known again when it speaks", async () => {
  const { instance, pass } = cluster();
  const [one, two] = [await instance(), await instance()];
  one.join('a');
  const b = two.join('b');
  one.bus.isUp = false;
  pass(7);
  expect([b.peers(), two.rooms.instances]).toEqual([[], 1]);
  one.bus.isUp = true;
  pass(2);
  expect(b.peers()).toEqual(['a']);
});

test('a seed is offered first, and many that claim to be one get no more places', async () => {
  const { instance } = cluster();
  const [one, two] = [await instance(), await instance()];
  for (let at = 0; at < 2000; at++) one.join(`t${at}`);
  for (let at = 0; at < 5; at++) one.join(`seed${at}`, 'secret', { isSeed: true });
  const newcomer = two.join('newcomer');
  const answers = Array.from({ length: 50 }, newcomer.peers);
  expect(answers.every((ids) => ids[0].startsWith('seed'))).toBe(true);
  expect(answers.flat().filter((id) => id.startsWith('seed')).length).toBeLessThan(75);
});
