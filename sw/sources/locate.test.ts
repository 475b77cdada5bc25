import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { locate } from './locate.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const after = (ms, value) => new Promise((resolve) => setTimeout(() => resolve(value), ms));

async function* oneBlock() {
  yield new Uint8Array(1);
}

/** One fetch. With no `peerMs`, nobody holds the document, and a search fails after a second. */
async function fetchWith({ originMs = 5, latencyMs = originMs, peerMs, ...facts }) {
  const { isListed = false, originDelayMs = 150, size = 1, answer, isUp, retired } = facts;
  const start = Date.now();
  const asked = {};
  const site = {
    config: { originDelayMs },
    store: { mayHold: () => false, open: () => undefined, keeping: (_need, blocks) => blocks },
    uplink: { isUp, note: () => undefined, checkAnew: () => true },
    origin: {
      latencyMs: facts.rememberedMs ? undefined : latencyMs,
      document() {
        asked.origin = Date.now() - start;
        return after(originMs, answer ?? oneBlock());
      },
    },
    leader: {
      latencyMs: facts.rememberedMs,
      get answeredAt() {
        return performance.now() - Math.max(0, Date.now() - start - (facts.busyMs ?? -Infinity));
      },
      rememberLatency() {},
      mayBeNearby: () => isListed,
      search(_need, want) {
        asked[want] = Date.now() - start;
        return after(peerMs ?? 1000, peerMs && { detail: 'peer', blocks: oneBlock() });
      },
    },
  };
  const located = locate(site, { record: { size, retired }, first: 0, keepAlive() {} });
  await vi.runAllTimersAsync();
  return { from: (await located)?.detail, asked };
}

test('what no neighbour lists comes from a quick origin at once, with no search', async () => {
  expect(await fetchWith({})).toEqual({ from: 'origin', asked: { origin: 0 } });
});

test("a neighbour's copy spares a quick origin", async () => {
  const fetched = await fetchWith({ isListed: true, peerMs: 140 });
  expect(fetched).toEqual({ from: 'peer', asked: { cached: 0 } });
});

test('a wrong listing costs the head start and no more', async () => {
  const fetched = await fetchWith({ isListed: true });
  expect(fetched).toEqual({ from: 'origin', asked: { cached: 0, origin: 150 } });
});

test('a busy neighbour is given as long as a slow origin would take', async () => {
  const fetched = await fetchWith({ isListed: true, originMs: 600, peerMs: 500 });
  expect(fetched).toEqual({ from: 'peer', asked: { cached: 0 } });
});

test("the origin is held back while a page's other searches are being answered", async () => {
  const queued = await fetchWith({ isListed: true, busyMs: 800, peerMs: 850 });
  expect(queued).toEqual({ from: 'peer', asked: { cached: 0 } });
  expect((await fetchWith({ isListed: true, busyMs: 400 })).asked.origin).toBe(600);
  const endless = await fetchWith({ isListed: true, busyMs: 9000, peerMs: 5000 });
  expect(endless.asked.origin).toBe(2100);
});

test("a publisher's shorter delay is never stretched", async () => {
  const fetched = await fetchWith({ isListed: true, originMs: 600, originDelayMs: 20 });
  expect(fetched.asked).toEqual({ cached: 0, origin: 20 });
});

test.each([
  ['the origin is slow', { originMs: 600 }],
  ['an earlier worker found it slow', { rememberedMs: 600 }],
  ['the origin was down', { isUp: false }],
  ['the document is large', { size: 5_000_000 }],
  ['the publisher raised the delay', { originDelayMs: 20_000, peerMs: 900 }],
])('a holder further away gets its head start when %s', async (_when, facts) => {
  const fetched = await fetchWith({ peerMs: 100, ...facts });
  expect(fetched).toEqual({ from: 'peer', asked: { cached: 0 } });
});

test('when a quick origin stalls, the search starts soon after', async () => {
  const fetched = await fetchWith({ latencyMs: 5, originMs: 4000, peerMs: 100 });
  expect(fetched).toEqual({ from: 'peer', asked: { origin: 0, cached: 30 } });
});

test('when a quick origin dies, holders are still tried before gateways', async () => {
  const fetched = await fetchWith({ answer: 'down' });
  expect(fetched.asked).toMatchObject({ origin: 0, cached: 5, fresh: 155 });
});

test('a retired document that the origin has lost still comes from a far holder', async () => {
  const fetched = await fetchWith({ retired: true, answer: 'different', peerMs: 500 });
  expect(fetched.from).toBe('peer');
  expect(fetched.asked).not.toHaveProperty('fresh');
});
