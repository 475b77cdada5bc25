import { expect, test } from 'vitest';
import { configureScheme } from '../../../schemes/table.ts';
import { streamsOf } from '../chance.ts';
import { planJobs } from '../index.ts';
import { packetSizer } from '../media/packet-size.ts';
import { radio } from '../media/radio.ts';
import { combine } from '../observer.ts';
import { terminalConfig } from '../population.ts';
import { EventQueue } from '../queue.ts';
import { SIM_DEFAULTS } from '../settings.ts';
import { performer, Station } from '../station.ts';
import { Aodv } from './index.ts';

/** Terminals on a loss-free radio, with links such as `a-b-server`. */
function network(chains, scheme = 'none') {
  const ids = [...new Set(chains.flatMap((chain) => chain.split('-')))];
  const links = new Set();
  const setLink = (a, b, up) =>
    [a + b, b + a].forEach((pair) => links[up ? 'add' : 'delete'](pair));
  for (const chain of chains.map((each) => each.split('-')))
    chain.slice(1).forEach((id, at) => setLink(chain[at], id, true));

  const settings = { ...SIM_DEFAULTS, routing: 'aodv', hopLimit: 16 };
  const [clock, sent, answers] = [new EventQueue(), [], []];
  const isLinked = (a, b) => links.has(ids[a] + ids[b]);
  const ends = {
    ...{ settings, clock, ids, streams: streamsOf(1), bytesOf: packetSizer(settings) },
    topology: {
      squaredDistance: (a, b) => (isLinked(a, b) ? 0 : Infinity),
      neighbours(node, found) {
        const near = [...ids.keys()].filter((other) => isLinked(node, other));
        found.set(near);
        return near.length;
      },
    },
    observer: combine([
      {
        sent: (from, _to, { message, path }, bytes) =>
          sent.push({ ...message, by: ids[from], isOwn: path.length === 1, at: clock.now, bytes }),
      },
    ]),
    numberOf: (id) => ids.indexOf(id),
    ignores: () => false,
    tell: (node, input) => stations[node].tell(input),
  };
  const tell = (id, input) => ends.tell(ids.indexOf(id), input);
  const copyOf = (key) => ({ key, version: '1', size: 1000, ageMs: 0, ttlMs: 1e9 });
  const perform = performer(ends, radio(ends), (node, { type, key, found }) => {
    if (type === 'respond') answers.push(found);
    if (type === 'fetch')
      clock.after(0, () => ends.tell(node, { type: 'fetched', key, copy: copyOf(key) }));
  });
  const router = (parts) =>
    new Aodv(parts, { terminalAt: (to) => (to === '@' ? 'server' : to), discardFor() {} });
  const stations = ids.map((_, node) => {
    const config = { ...terminalConfig(ends, node, configureScheme(scheme), 1e6), router };
    return new Station(config, clock, (effect) => perform(node, effect));
  });
  for (const id of ids) tell(id, { type: 'start', entries: [] });
  if (ids.includes('server')) tell('server', { type: 'uplink', up: true });
  const wait = (ms) => clock.runUntil(clock.now + ms);
  return {
    ...{ sent, setLink, wait },
    give: (id, key) => tell(id, { type: 'obtained', copy: copyOf(key) }),
    fetch(id, key = '/1') {
      sent.length = 0;
      tell(id, { type: 'request', request: 0, key, want: 'fresh' });
      wait(3001);
      return answers.pop();
    },
    askers: () =>
      sent.filter(({ kind, isOwn }) => kind === 'route-request' && isOwn).map(({ by }) => by),
  };
}

test('one discovery serves a request and its reply, in packets of the sizes that ns-2 gives', () => {
  const net = network(['a-b-c-server']);
  expect(net.fetch('a')).toMatchObject({ from: 'server', hops: 3 });
  expect(net.askers()).toEqual(['a']);
  const sizes = Object.fromEntries(net.sent.map(({ kind, bytes }) => [kind, bytes]));
  expect(sizes).toEqual({ 'route-request': 48, 'route-reply': 44, get: 36, reply: 1040 });
});

test('a route lasts for ten seconds from its last use', () => {
  const net = network(['a-b-server']);
  net.fetch('a');
  net.wait(6000);
  net.fetch('a');
  expect(net.askers()).toEqual([]);
  net.wait(8000);
  net.fetch('a');
  expect(net.askers()).toEqual(['a']);
});

test('when a node on the way answers the discovery, the server must discover the way back', () => {
  const net = network(['a-b-c-server', 'other-b']);
  net.fetch('a');
  expect(net.fetch('other')).toMatchObject({ from: 'server' });
  expect(net.askers()).toEqual(['other', 'server']);
});

test('a break near the source loses the packet and is reported, and the next request goes round', () => {
  const net = network(['a-b-c-d-server', 'b-x-y-d']);
  net.fetch('a');
  net.setLink('b', 'c', false);
  expect(net.fetch('a')).toBeUndefined();
  expect(net.sent.filter(({ kind }) => kind === 'route-error')[0]).toMatchObject({ by: 'b' });
  net.wait(10_000);
  expect(net.fetch('a')).toMatchObject({ hops: 5 });
});

test('a break past half-way is repaired where it is', () => {
  const net = network(['a-b-c-d-server', 'd-x-server']);
  net.fetch('a');
  net.setLink('d', 'server', false);
  net.fetch('a');
  expect(net.askers()[0]).toBe('d');
  expect(net.sent.filter(({ kind }) => kind === 'get').at(-1)).toMatchObject({ by: 'x' });
});

test('a node that is cut off asks four times, on the beat and ever more slowly, and then rests', () => {
  const net = network(['a-b']);
  net.fetch('a');
  net.wait(60_000);
  const own = net.sent.filter(({ isOwn }) => isOwn);
  expect(own.map(({ at }) => at)).toEqual([0, 2000, 6000, 11_500]);
});

test("with CLIR, a holder answers the discovery, however often the server can't be reached", () => {
  const net = network(['a-b-holder'], 'clir');
  for (const key of ['/1', '/2', '/3', '/4', '/5', '/6']) {
    net.give('holder', key);
    expect(net.fetch('a', key)).toMatchObject({ from: 'holder', via: 'discovery', hops: 2 });
  }
});

test("CLIR's copy at the middle of a route is kept, though the reply goes by the tables", () => {
  const net = network(['a-b-middle-c-server', 'other-middle'], 'clir');
  net.fetch('a');
  expect(net.fetch('other')).toMatchObject({ from: 'middle', hops: 1 });
});

test('AODV is refused where it has no meaning', () => {
  const plan = (scenario, set) => () => planJobs(scenario, { set: { routing: 'aodv', ...set } });
  expect(plan('venue')).toThrow('needs a radio');
  expect(plan('lim-zipf', { gateways: 4 })).toThrow('nearest gateway');
});
