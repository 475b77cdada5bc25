import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SCHEME_NAMES } from './table.ts';
import { arbitraryPackets } from '../core/test-network/arbitrary-packets.ts';
import { chain, graph, MEDIA } from '../core/test-network/index.ts';
import { findSimulatedScheme } from '../research/sim/schemes.ts';
import { EVICTIONS } from './eviction/table.ts';

// What every scheme in the table must do. The test network itself throws on a second response, a
// broken budget or hop limit, an unreadable packet, and an index that differs from its store.

const IDS = ['gateway', 'a', 'b', 'c', 'd', 'e', 'f'];
const DOCUMENTS = {
  '/brief': { size: 500, ttlMs: 1500 },
  '/page': { size: 1000, ttlMs: 6000 },
  '/map': { size: 2000, ttlMs: 3_600_000 },
  '/video': { size: 5000, ttlMs: 3_600_000 },
};
const KEYS = Object.keys(DOCUMENTS);
const TIMEOUT_MS = 4000;
/** Schemes set timers at random fractions of a millisecond. */
const ROUNDING_MS = 1e-6;
const runs = { seed: 2006, numRuns: 40 };

const id = fc.constantFrom(...IDS);
const key = fc.constantFrom(...KEYS);
const want = fc.constantFrom('fresh', 'fresh', 'cached', 'stale');
const pair = fc.uniqueArray(id, { minLength: 2, maxLength: 2 });
const step = (name, ...parts) => fc.tuple(fc.constant(name), ...parts);

const anyStep = fc.oneof(
  { weight: 10, arbitrary: step('request', id, key, want) },
  { weight: 6, arbitrary: step('advance', fc.constantFrom(5, 15, 40, 300, 2000)) },
  step('link', pair, fc.integer({ min: 1, max: 50 })),
  step('cut', id, fc.nat(5)),
  step('restart', id),
  step('uplink', id, fc.boolean()),
  step('origin', fc.constantFrom('up', 'down', 'hanging')),
  step('publish', key),
  step('catalogue', id),
  step('setClockBack', id, fc.constantFrom(500, 60_000)),
);

const stories = fc.record({
  // Each terminal links to an earlier one, so the network starts in one piece.
  parents: fc.tuple(...IDS.slice(1).map((_, index) => fc.nat(index))),
  isListed: fc.boolean(),
  shortcuts: fc.array(pair, { maxLength: 4 }),
  eviction: fc.constantFrom(...Object.keys(EVICTIONS)),
  options: fc.record({
    medium: fc.constantFrom(...MEDIA),
    loss: fc.constantFrom(0, 0.05, 0.3),
    hopLimit: fc.integer({ min: 1, max: 6 }),
    budgetBytes: fc.constantFrom(0, 2500, 4000, 20_000),
    seed: fc.nat(),
  }),
  steps: fc.array(anyStep, { minLength: 25, maxLength: 50 }),
});

function play(definition, { parents, isListed, shortcuts, eviction, options, steps }) {
  const tree = parents.map((parent, index) => [IDS[parent], IDS[index + 1]]);
  const net = graph(...[...tree, ...shortcuts].map((ends) => ends.join('-'))).with(definition, {
    ...options,
    timeoutMs: TIMEOUT_MS,
    settings: { eviction },
  });
  for (const key of KEYS) net.origin.publish(key, DOCUMENTS[key]);
  if (isListed) net.list(KEYS, { essential: ['/page'] });
  let requests = [];
  const actions = {
    request: (...parts) => requests.push(net.request(...parts)),
    advance: (ms) => net.advance(ms),
    link: (ends, latencyMs) => net.link(...ends, latencyMs),
    cut: (id, index) =>
      net
        .neighbours(id)
        .slice(index % 2, 2)
        .forEach((other) => net.cut(id, other)),
    restart(id) {
      requests = requests.filter((request) => request.by !== id || 'tookMs' in request);
      net.restart(id);
    },
    uplink: (id, up) => net.uplink(id, up),
    origin: (state) => (net.origin.state = state),
    publish: (key) => net.origin.publish(key),
    catalogue: (id) => net.list(KEYS, { at: [id] }),
    setClockBack: (id, ms) => net.stepClock(id, -ms),
  };
  for (const [name, ...parts] of steps) actions[name](...parts);
  net.advance(2 * TIMEOUT_MS);
  return { net, requests };
}

/** By the network's clock, which no terminal can see, and not by what the copy claims. */
function expectFresh(net, { key, found, startedAt, tookMs }) {
  const endedAt = startedAt + tookMs;
  const { version, ttlMs, ageMs } = found.copy;
  expect(ttlMs).toBeLessThanOrEqual(DOCUMENTS[key].ttlMs);
  if (found.source === 'local' || found.source === 'peer') expect(ageMs).toBeLessThan(ttlMs);
  const vouchedAt = net.origin.served.findLast(
    (served) => served.key === key && served.version === version && served.at <= endedAt,
  ).at;
  // A copy does not age on a link, where it spends at most 50 ms.
  const crossings = net.count((sent) => sent.packet.copy?.key === key && sent.at <= endedAt);
  expect(endedAt - vouchedAt).toBeLessThanOrEqual(ageMs + 50 * crossings);
}

describe.each(SCHEME_NAMES.map((name) => [name, findSimulatedScheme(name)]))(
  '%s',
  (_, definition) => {
    test.each(MEDIA)('gets a document from a gateway three hops away, over %s', (medium) => {
      const net = chain('gateway', 'a', 'b', 'c').with(definition, { medium });
      net.advance(60_000);
      expect(net.fetch('c', '/map')).toMatchObject({ copy: { key: '/map', version: 'v1' } });
    });

    test('under loss and churn, ends each request once, in time, with nothing expired as fresh', () => {
      let remoteAnswers = 0;
      const property = fc.property(stories, (story) => {
        const { net, requests } = play(definition, story);
        for (const request of requests) {
          expect(request.tookMs).toBeLessThanOrEqual(TIMEOUT_MS + ROUNDING_MS);
          if (!request.found) continue;
          expect(request.found.copy.key).toBe(request.key);
          expect(request.found.hops).toBeLessThanOrEqual(story.options.hopLimit);
          if (request.want !== 'stale') expectFresh(net, request);
          if (request.found.hops > 0) remoteAnswers++;
        }
      });
      fc.assert(property, runs);
      // A scheme that fails every request would pass all of the above.
      expect(remoteAnswers).toBeGreaterThan(runs.numRuns / 2);
    });

    test('gives one result for one seed', () => {
      const outcome = (story) => {
        const { net, requests } = play(definition, story);
        return JSON.stringify([requests, net.sent, net.traces, net.ids.map((id) => net.keys(id))]);
      };
      fc.assert(
        fc.property(stories, (story) => outcome(story) === outcome(story)),
        { ...runs, numRuns: 8 },
      );
    });

    test('takes any well-formed packet without throwing, and still ends its requests', () => {
      const names = { ids: ['gateway', 'a', 'b', 'nobody', '@'], keys: ['/held', '/sought'] };
      const arrival = fc.tuple(
        fc.constantFrom('gateway', 'a', 'b'),
        arbitraryPackets(definition.configure(), names),
        fc.boolean(),
      );
      const arrivals = fc.array(arrival, { minLength: 15, maxLength: 25 });
      const property = fc.property(fc.constantFrom(...MEDIA), arrivals, (medium, arrivals) => {
        const options = { medium, hopLimit: 3, budgetBytes: 2000, timeoutMs: TIMEOUT_MS };
        const net = chain('gateway', 'a', 'b').with(definition, options);
        net.origin.delayMs = 200;
        net.give('a', '/held');
        net.list(names.keys);
        const request = net.request('b', '/sought');
        for (const [id, packet, quotesSearch] of arrivals) {
          // A stranger who has overheard a search can quote it.
          const query = net.sent.find((sent) => sent.packet.message.query)?.packet.message.query;
          const quote = quotesSearch && query && packet.message.query ? { query } : {};
          net.inject(id, { ...packet, message: { ...packet.message, ...quote } });
          net.advance(5);
        }
        net.advance(2 * TIMEOUT_MS);
        expect(request.tookMs).toBeLessThanOrEqual(TIMEOUT_MS + ROUNDING_MS);
      });
      fc.assert(property, runs);
    });
  },
);
