import { describe, expect, test } from 'vitest';
import { FetchPlan } from './plan.ts';

/**
 * Plays one fetch. Each source is `[ms, result]`. By default the store is empty, the origin answers
 * in 5 ms, and a search fails after a second. `asked` has the time at which each other was tried.
 */
function fetchWith({ origin = [5, 'found'], latencyMs = origin[0], promiseMs, ...facts } = {}) {
  const { copies = 'first', size = 1, mustRevalidate = false, originDelayMs = 150 } = facts;
  const empty = [0, 'nothing'];
  const sources = { store: empty, 'store-expired': empty, origin, ...facts };
  let now = 0;
  const plan = new FetchPlan(
    { copies, size, mustRevalidate, hasSuperseded: 'store-superseded' in facts },
    {
      originDelayMs,
      isOriginDown: () => facts.isDown ?? false,
      originLatencyMs: () => latencyMs,
      mayBeNearby: () => facts.isListed ?? false,
      meshQuietMs: () => Math.max(0, now - (facts.busyMs ?? -Infinity)),
    },
  );
  const queue = [[0, { type: 'wake' }], ...(promiseMs ? [[promiseMs, { type: 'promise' }]] : [])];
  if (facts.slowMs) queue.push([facts.slowMs, { type: 'slow' }]);
  const played = { asked: {} };
  for (;;) {
    queue.sort(([a], [b]) => a - b);
    const [at, input] =
      queue[0]?.[0] <= plan.wakeAt ? queue.shift() : [plan.wakeAt, { type: 'wake' }];
    if (at === Infinity) throw new Error('The plan waits for nothing.');
    for (const { type, source, outcome } of plan.handle((now = at), input)) {
      if (type === 'finish') return { ...played, from: outcome };
      if (type === 'abort-origin') played.isAborted = true;
      if (type !== 'try') continue;
      const [ms, result] = sources[source] ?? [1000, 'nothing'];
      if (!source.startsWith('store')) played.asked[source] = now;
      queue.push([now + ms, { type: 'ended', source, result }]);
    }
  }
}

const [DEAD, HELD] = [
  [5, 'nothing'],
  [0, 'found'],
];

describe('1. what is not shared', () => {
  test.each([
    ['origin', [5, 'found']],
    ['failed', DEAD],
  ])('reaches no store and no peer, and ends as "%s"', (from, origin) => {
    const fetched = fetchWith({ copies: 'never', origin, store: HELD, 'store-expired': HELD });
    expect(fetched).toEqual({ from, asked: { origin: 0 } });
  });

  test('a live URL that may be personal waits for a slow origin, with no search', () => {
    const fetched = fetchWith({ copies: 'after-origin', origin: [9000, 'found'], store: HELD });
    expect(fetched).toEqual({ from: 'origin', asked: { origin: 0 } });
  });

  test('it takes the usual steps once the origin has failed', () => {
    expect(fetchWith({ copies: 'after-origin', origin: DEAD, store: HELD }).from).toBe('store');
    expect(fetchWith({ copies: 'after-origin', origin: DEAD })).toEqual({
      from: 'failed',
      asked: { origin: 0, mesh: 5, gateway: 155, 'mesh-expired': 305 },
    });
  });
});

describe('2. the store', () => {
  test('a fresh copy ends the fetch, and nobody else is asked', () => {
    expect(fetchWith({ store: [40, 'found'], isListed: true })).toEqual({
      from: 'store',
      asked: {},
    });
  });
});

describe('2. a store that does not answer', () => {
  const STUCK = [60_000, 'found'];

  test('has the network behind it', () => {
    expect(fetchWith({ store: STUCK })).toEqual({ from: 'origin', asked: { origin: 1000 } });
  });

  test('keeps nobody from a peer, and still wins when there is nothing else', () => {
    const offline = { store: STUCK, 'store-expired': STUCK, origin: DEAD };
    expect(fetchWith({ ...offline, 'mesh-expired': [50, 'found'] }).from).toBe('mesh-expired');
    expect(fetchWith(offline).from).toBe('store');
  });
});

describe('3. the mesh', () => {
  test("a neighbour's copy spares a quick origin", () => {
    const fetched = fetchWith({ isListed: true, mesh: [140, 'found'] });
    expect(fetched).toEqual({ from: 'mesh', asked: { mesh: 0 } });
  });

  test('a wrong listing costs the head start and no more', () => {
    expect(fetchWith({ isListed: true })).toEqual({
      from: 'origin',
      asked: { mesh: 0, origin: 150 },
    });
  });

  test('with no neighbour, the origin is asked at once', () => {
    expect(fetchWith({ isListed: true, mesh: [0, 'nothing'] }).asked.origin).toBe(0);
  });

  test('a busy neighbour is given as long as a slow origin would take', () => {
    const fetched = fetchWith({ isListed: true, origin: [600, 'found'], mesh: [500, 'found'] });
    expect(fetched).toEqual({ from: 'mesh', asked: { mesh: 0 } });
  });

  test('a holder that has answered is waited for, but not for ever', () => {
    const promised = (ms) => fetchWith({ isListed: true, promiseMs: 100, mesh: [ms, 'found'] });
    expect(promised(2000)).toEqual({ from: 'mesh', asked: { mesh: 0 } });
    expect(promised(9000).asked.origin).toBe(2150);
  });

  test("the origin is held back while a page's other searches are being answered", () => {
    const queued = fetchWith({ isListed: true, busyMs: 800, mesh: [850, 'found'] });
    expect(queued).toEqual({ from: 'mesh', asked: { mesh: 0 } });
    expect(fetchWith({ isListed: true, busyMs: 400 }).asked.origin).toBe(600);
    expect(fetchWith({ isListed: true, busyMs: 9000, mesh: [5000, 'found'] }).asked.origin).toBe(
      2100,
    );
  });

  test.each([20, 0])("a publisher's delay of %i ms is never stretched", (originDelayMs) => {
    const fetched = fetchWith({ isListed: true, origin: [600, 'found'], originDelayMs });
    expect(fetched.asked).toEqual({ mesh: 0, origin: originDelayMs });
  });

  test.each([
    ['the origin is slow', { latencyMs: 600 }],
    ['the origin was down', { isDown: true }],
    ['the document is large', { size: 5_000_000 }],
    ['the publisher raised the delay', { originDelayMs: 20_000, mesh: [900, 'found'] }],
  ])('a holder further away gets its head start when %s', (_when, facts) => {
    const fetched = fetchWith({ mesh: [100, 'found'], ...facts });
    expect(fetched).toEqual({ from: 'mesh', asked: { mesh: 0 } });
  });
});

describe('4. the origin', () => {
  test('what no neighbour lists comes from a quick origin at once, with no search', () => {
    expect(fetchWith()).toEqual({ from: 'origin', asked: { origin: 0 } });
  });

  test('when a quick origin stalls, the search starts soon after, and its copy ends the download', () => {
    const fetched = fetchWith({ latencyMs: 5, origin: [4000, 'found'], mesh: [100, 'found'] });
    expect(fetched).toEqual({ from: 'mesh', asked: { origin: 0, mesh: 30 }, isAborted: true });
  });

  test('a slow origin is waited for before an expired copy', () => {
    expect(fetchWith({ origin: [3000, 'found'], 'store-expired': HELD }).from).toBe('origin');
  });

  test('an origin that drips gives way to a copy, and is waited for when there is none', () => {
    const dripping = { origin: [90_000, 'found'], slowMs: 4000 };
    expect(fetchWith({ ...dripping, 'store-expired': HELD })).toEqual({
      from: 'store-expired',
      asked: { mesh: 0, origin: 150, gateway: 4000 },
    });
    expect(fetchWith(dripping).from).toBe('origin');
    expect(fetchWith({ ...dripping, copies: 'never' }).from).toBe('origin');
  });

  test('other bytes than were signed end the fetch', () => {
    const fetched = fetchWith({ origin: [5, 'different'], 'store-expired': HELD });
    expect(fetched).toEqual({ from: 'different', asked: { origin: 0 } });
  });
});

describe('5. a gateway', () => {
  test('is asked after the holders, when the origin has died', () => {
    const fetched = fetchWith({ origin: DEAD, gateway: [100, 'found'], 'store-expired': HELD });
    expect(fetched).toEqual({ from: 'gateway', asked: { origin: 0, mesh: 5, gateway: 155 } });
  });

  test('is not asked for what the origin has lost, which a far holder may still have', () => {
    const fetched = fetchWith({ origin: [5, 'unavailable'], mesh: [500, 'found'] });
    expect(fetched.from).toBe('mesh');
    expect(fetched.asked).not.toHaveProperty('gateway');
  });
});

describe('6. an expired copy', () => {
  test('our own does not wait for an origin that was down, whose download goes on', () => {
    const fetched = fetchWith({ isDown: true, origin: [4000, 'found'], 'store-expired': HELD });
    expect(fetched).toEqual({
      from: 'store-expired',
      asked: { mesh: 0, origin: 150, gateway: 150 },
    });
  });

  test("a peer's is sought only when we have none", () => {
    expect(fetchWith({ origin: DEAD, 'mesh-expired': [50, 'found'] }).from).toBe('mesh-expired');
  });

  test('our superseded one comes after every search, and before an origin that was down', () => {
    const facts = { isDown: true, origin: [4000, 'found'], 'store-superseded': HELD };
    expect(fetchWith(facts).from).toBe('store-superseded');
    for (const search of ['mesh', 'gateway', 'mesh-expired'])
      expect(fetchWith({ ...facts, [search]: [3000, 'found'] }).from).toBe(search);
  });

  test('none is used where the publisher forbids it', () => {
    const copies = { 'store-expired': HELD, 'mesh-expired': HELD, 'store-superseded': HELD };
    expect(fetchWith({ origin: DEAD, mustRevalidate: true, ...copies }).from).toBe('failed');
  });
});

describe('7. failure', () => {
  test('comes only when every source has ended', () => {
    expect(fetchWith({ isDown: true, origin: [60_000, 'found'] }).from).toBe('origin');
    expect(fetchWith({ isDown: true, origin: [60_000, 'nothing'] }).from).toBe('failed');
  });
});
