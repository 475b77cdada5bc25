import { describe, expect, test } from 'vitest';
import { streamsOf } from '../chance.ts';
import { stand } from '../mobility/leg.ts';
import { combine } from '../observer.ts';
import { EventQueue } from '../queue.ts';
import { SIM_DEFAULTS } from '../settings.ts';
import { Field } from '../topology/field.ts';
import { packetSizer } from './packet-size.ts';
import { MEDIA } from './table.ts';

const packet = (size = 980) => ({ message: { kind: 'x' }, path: [], copy: { size } });

/** Nodes on a line, at these metres. */
function line(medium, xs, own = {}) {
  const settings = { ...SIM_DEFAULTS, nodes: xs.length, fieldBytes: 0, jitterMs: 0, ...own };
  const clock = new EventQueue();
  const told = [];
  const carrier = MEDIA[medium]({
    settings,
    clock,
    streams: streamsOf(1),
    topology: new Field(
      settings,
      xs.map((x) => stand({ x, y: 0 })),
      clock,
    ),
    observer: combine([]),
    ids: xs.map((_, node) => `n${node}`),
    bytesOf: packetSizer(settings),
    ignores: () => false,
    tell: (node, input) => told.push({ node, at: clock.now, ...input }),
  });
  const after = (ms) => (clock.runUntil(clock.now + ms), told.splice(0));
  return { carrier, after };
}

const nodesOf = (told) => told.map(({ node }) => node).sort();

test('a packet counts a header, its values, the ids on its way, and its document', () => {
  const message = { kind: 'get', query: { id: 1, key: '/1' }, keys: ['/2', '/3'], via: undefined };
  const sent = { message, path: ['a', 'b'], route: ['c'], copy: { size: 1000 } };
  expect(packetSizer(SIM_DEFAULTS)(sent)).toBe(20 + 4 * (5 + 3) + 1000);
});

test.each(['radio', 'contended-radio'])(
  '%s reaches those in range, and tells of a miss',
  (medium) => {
    const { carrier, after } = line(medium, [300, 60, 550, 551], { arp: false });
    carrier.broadcast(0, packet());
    expect(nodesOf(after(100))).toEqual([1, 2]);
    carrier.send(0, 3, packet());
    expect(after(200)).toMatchObject([{ node: 0, type: 'undelivered', to: 'n3' }]);
  },
);

describe('the contended radio', () => {
  test('makes a sender wait for one that it senses', () => {
    const { carrier, after } = line('contended-radio', [0, 200, 400]);
    carrier.broadcast(0, packet());
    after(1);
    carrier.broadcast(2, packet());
    const [first, second] = after(100);
    const airMs = 0.192 + (8 * 1034) / 1000;
    expect(first.at).toBeGreaterThan(airMs);
    expect(first.at).toBeLessThan(airMs + 0.7);
    expect(second.at - first.at).toBeGreaterThan(airMs);
  });

  test('loses the broadcasts of hidden terminals, unless one is much the nearer', () => {
    const { carrier, after } = line('contended-radio', [0, 150, 300, 60], { senseRange: 250 });
    carrier.broadcast(0, packet());
    carrier.broadcast(2, packet());
    expect(nodesOf(after(100))).toEqual([3]);
  });

  test('tries a unicast again after a collision', () => {
    const { carrier, after } = line('contended-radio', [0, 200, 400], {
      senseRange: 250,
      arp: false,
    });
    carrier.send(0, 1, packet());
    carrier.send(2, 1, packet());
    expect(after(200).map(({ type }) => type)).toEqual(['packet', 'packet']);
  });

  test('drops what overflows the queue', () => {
    const { carrier, after } = line('contended-radio', [0, 200], { arp: false });
    for (let count = 0; count < 60; count++) carrier.send(0, 1, packet());
    expect(after(1000)).toHaveLength(50);
  });

  test('takes the time of an RTS and a CTS for each unicast, and of ARP for the first', () => {
    const tookMs = (own) => {
      const { carrier, after } = line('contended-radio', [0, 200], own);
      return [0, 1].map((round) => (carrier.send(0, 1, packet()), after(100)[0].at - 100 * round));
    };
    const [bare] = tookMs({ rtsCts: false, arp: false });
    expect(tookMs({ arp: false })[0] - bare).toBeCloseTo(0.352 + 0.304 + 2 * 0.01);
    const [first, second] = tookMs({});
    expect(first - second).toBeGreaterThan(1.5);
  });

  test('with a CTS, keeps a hidden terminal from spoiling a long frame', () => {
    const arrivalMs = (rtsCts) => {
      const own = { senseRange: 250, arp: false, rtsCts };
      const { carrier, after } = line('contended-radio', [0, 200, 400], own);
      carrier.send(0, 1, packet(25_000));
      after(5);
      carrier.broadcast(2, packet(0));
      return after(100).find((told) => told.packet.copy.size > 0).at;
    };
    expect(arrivalMs(true)).toBeLessThan(21);
    expect(arrivalMs(false)).toBeGreaterThan(36);
  });

  test('holds one packet for an unknown neighbour, and gives up at the fourth', () => {
    const { carrier, after } = line('contended-radio', [0, 200, 900]);
    for (const size of [1, 2]) carrier.send(0, 1, packet(size));
    expect(after(100).map((told) => told.packet.copy.size)).toEqual([2]);
    const told = [1, 2, 3, 4].map((size) => (carrier.send(0, 2, packet(size)), after(100).length));
    expect(told).toEqual([0, 0, 0, 2]);
  });
});

describe('the overlay', () => {
  test('sends a broadcast to each neighbour outside its path, one after another', () => {
    const { carrier, after } = line('overlay', [0, 0, 0, 0], { megabits: 1, latencyMs: 5 });
    after(1000);
    carrier.broadcast(0, { ...packet(), path: ['n3', 'n0'] });
    const told = after(100);
    expect(nodesOf(told)).toEqual([1, 2]);
    expect(told.map(({ at }) => at)).toEqual([1013, 1021]);
  });

  test('keeps links between those online, within bounds, as they come and go', () => {
    const nodes = [...Array(200).keys()];
    const { carrier, after } = line('overlay', nodes, { online: 240, offline: 80 });
    const known = nodes.map(() => new Set());
    for (const { node, neighbour, up } of after(400_000))
      known[node][up ? 'add' : 'delete'](neighbour);
    const online = nodes.filter((node) => carrier.isOnline(node));
    const degrees = online.map((node) => known[node].size);
    expect(Math.abs(online.length / 200 - 0.75)).toBeLessThan(0.08);
    expect(Math.max(...degrees)).toBeLessThanOrEqual(8);
    expect(degrees.filter((degree) => degree < 3).length).toBeLessThan(4);
    for (const node of nodes) {
      expect([...known[node]]).toEqual(carrier.neighbours(node).map((other) => `n${other}`));
    }
    // One that has dropped out stays a neighbour until its silence is noticed.
    const isOut = (node) => !carrier.isOnline(node);
    const out = nodes.filter(isOut);
    after(8000);
    const linked = new Set(nodes.flatMap((node) => carrier.neighbours(node)));
    expect(out.filter((node) => isOut(node) && linked.has(node))).toEqual([]);
  });
});
