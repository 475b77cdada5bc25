import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { utf8 } from '../../content/bytes.ts';
import type { Link } from '../link/link.ts';
import { isLocalAddress, MAX_SEEDS_NAMED, readAddress } from './address.ts';
import { SeedDialler } from './dialler.ts';
import { KnownSeeds } from './known-seeds.ts';

const at = (host: string, port = 7441) => `${host}:${port}/${'A'.repeat(43)}`;
const many = (count: number, from = 2000) =>
  Array.from({ length: count }, (_, index) => at('10.9.9.9', from + index));
const [CONFIG, POSTER, WORKED] = ['10.0.0.1', '10.0.0.2', '10.0.0.3'].map((host) => at(host));

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function memory(text = '') {
  return { load: () => text, save: (next: string) => void (text = next) };
}

function phone() {
  const linked = new Set<string>();
  const calls = [];
  const told = [];
  const owner = {
    membership: { isLinked: (id) => linked.has(id) },
    adopt: vi.fn((_connection, id) => linked.add(id)),
    tell: (input) => told.push(input),
  };
  const start = () => {
    const call = { send() {}, close: vi.fn(), listen: (events) => Object.assign(call, { events }) };
    calls.push(call);
    return call;
  };
  const dialler = new SeedDialler('our-phone', owner, { load: async () => start });
  dialler.setSharing(true);
  return {
    ...{ dialler, owner, linked, calls },
    keys: () => told.findLast(({ type }) => type === 'seeds').keys,
    link(neighbour: string) {
      const sent = [];
      const link = { neighbour, outbox: { send: ({ body }) => sent.push(...body) } } as Link;
      dialler.up(link);
      return Object.assign(link, { sent });
    },
    async answer(address: string, id: string) {
      dialler.dial(address);
      await vi.advanceTimersByTimeAsync(0);
      calls.at(-1).events.segment(utf8(id));
    },
  };
}

test.each([
  at('10.0.0.256'),
  at('10.0.0.01'),
  at('224.0.0.251'),
  at('10.0.0.1', 1023),
  at('a.b'),
  5,
])('%s is no address', (text) => expect(readAddress(text)).toBeUndefined());

test('a stranger may name only an address that the internet does not route', () => {
  const hosts = ['192.168.4.2', '172.31.0.1', '172.32.0.1', '127.0.0.1'];
  expect(hosts.map((host) => isLocalAddress(at(host)))).toEqual([true, true, false, false]);
});

test("no number of lies pushes out the config's, the poster's, or one that has worked", () => {
  const kept = memory();
  const known = new KnownSeeds(kept);
  known.configure([CONFIG]);
  known.scan(POSTER);
  known.succeeded(WORKED);
  for (const address of many(100)) known.hear(address);
  for (const address of many(100, 3000)) known.succeeded(address);
  expect(known.all).toEqual(expect.arrayContaining([CONFIG, POSTER, WORKED]));
  expect(known.all).toHaveLength(2 + 2 * MAX_SEEDS_NAMED);
  expect(new KnownSeeds(kept).all).toEqual(known.all.slice(1));
  vi.advanceTimersByTime(7 * 24 * 3_600_000);
  expect(known.all).toEqual([CONFIG]);
});

test('what the first format stored keeps opening, and anything else is ignored', () => {
  const seeds = [[WORKED, 'worked', Date.now()]];
  expect(new KnownSeeds(memory(JSON.stringify({ format: 1, seeds }))).worked).toEqual([WORKED]);
  expect(new KnownSeeds(memory('{"format":1,"seeds":[7]}')).all).toEqual([]);
});

test('false addresses cause few dials, are forgotten, and are never passed on', async () => {
  const { dialler, link, keys, calls } = phone();
  const [liar, friend] = [link('the-liar'), link('a-friend')];
  for (let from = 2000; from < 2100; from += 10) dialler.receive(liar, many(10, from));
  expect(keys()).toEqual(many(MAX_SEEDS_NAMED));
  for (let round = 0; round < 3; round++) {
    for (const key of keys()) dialler.dial(key);
    await vi.advanceTimersByTimeAsync(8000);
  }
  expect([calls.length, keys(), friend.sent]).toEqual([12, [], []]);
});

test('a seed that has worked is passed on, and is asked for STUN only while it is linked', async () => {
  const { dialler, link, answer, linked } = phone();
  const friend = link('a-friend');
  dialler.scan([POSTER]);
  expect(dialler.stunServers).toEqual([]);
  await answer(POSTER, 'the-seed');
  link('the-seed');
  expect(friend.sent).toEqual([POSTER]);
  expect(dialler.stunServers).toEqual([{ urls: 'stun:10.0.0.2:7441' }]);
  linked.clear();
  expect(dialler.stunServers).toEqual([]);
});

test('a dial replaces no link that is alive', async () => {
  const { answer, linked, owner, calls } = phone();
  linked.add('the-seed');
  await answer(CONFIG, 'the-seed');
  expect(owner.adopt).not.toHaveBeenCalled();
  expect(calls[0].close).toHaveBeenCalled();
});

test('turning sharing off ends every dial, even one whose code is still loading', async () => {
  const { dialler, calls } = phone();
  dialler.dial(CONFIG);
  await vi.advanceTimersByTimeAsync(0);
  dialler.dial(POSTER);
  dialler.setSharing(false);
  await vi.advanceTimersByTimeAsync(0);
  expect(calls).toHaveLength(1);
  expect(calls[0].close).toHaveBeenCalled();
});
