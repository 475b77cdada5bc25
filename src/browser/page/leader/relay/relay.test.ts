import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Origin } from '../../../../peer/origin/origin.ts';
import { BLOCK_BYTES, createRecord, measure } from '../../../../content/record.ts';
import { RELAY_BYTES_A_DAY } from '../../../../core/fetch/defaults.ts';
import { RelayBudget } from './budget.ts';
import { Relay, REQUEST_BYTES } from './relay.ts';

const bytes = new Uint8Array(10).fill(1);
const facts = { path: '/map', status: 200, headers: {}, ttlSeconds: 60 };
const record = await createRecord({ ...facts, ...(await measure([bytes])) });

beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

function gateway(answer: typeof globalThis.fetch = async () => new Response(bytes)) {
  const connection = Object.assign(new EventTarget(), { type: 'wifi' });
  const fetch = vi.fn(answer);
  vi.stubGlobal('navigator', { connection });
  vi.stubGlobal('fetch', fetch);
  const preferences = new Map();
  const onChange = vi.fn();
  const relay = new Relay(new Origin('http://127.0.0.1/', 1000), preferences, onChange);
  const spent = () => RELAY_BYTES_A_DAY - new RelayBudget(preferences).leftBytes;
  const moveTo = (type) => Object.assign(connection, { type }).dispatchEvent(new Event('change'));
  return { relay, fetch, preferences, onChange, spent, moveTo };
}

const silence = (_url, { signal }) =>
  new Promise<Response>((_, reject) => signal.addEventListener('abort', reject));

test('a document costs its size and one request', async () => {
  const { relay, spent } = gateway();
  expect(await relay.fetch(record)).toMatchObject({ key: '/map', size: 10 });
  await vi.waitFor(() => expect(spent()).toBe(10 + REQUEST_BYTES));
});

test.each([200, 404])(
  'wrong answers with status %i cannot pass the cap, even all at once',
  async (status) => {
    const { relay, fetch } = gateway(
      async () => new Response(new Uint8Array(BLOCK_BYTES), { status }),
    );
    for (let round = 0; round < 2; round++) {
      const results = await Promise.all(Array.from({ length: 250 }, () => relay.fetch(record)));
      expect(results.every((result) => typeof result === 'string')).toBe(true);
    }
    expect(fetch.mock.calls.length * BLOCK_BYTES).toBeLessThan(RELAY_BYTES_A_DAY);
    expect(relay.state).toBe('spent');
  },
);

test('a silent origin costs only the request, however large the document', async () => {
  const { relay, spent } = gateway(silence);
  const fetching = relay.fetch({ ...record, size: 40_000_000 });
  await vi.advanceTimersByTimeAsync(1000);
  expect([await fetching, spent()]).toEqual(['failed', REQUEST_BYTES]);
});

test.each([
  ['a redirect', { status: 301 }],
  ['a retired asset', { retired: true }],
  ['more than is left', { size: RELAY_BYTES_A_DAY }],
])('%s is not fetched', async (_name, change) => {
  const { relay, fetch } = gateway();
  expect(await relay.fetch({ ...record, ...change })).toBe('refused');
  expect(fetch).not.toHaveBeenCalled();
});

test('what cannot be counted is not fetched', async () => {
  const { relay, preferences } = gateway();
  preferences.set = () => {
    throw new DOMException('', 'QuotaExceededError');
  };
  expect(await relay.fetch(record)).toBe('refused');
});

test('the budget returns the next day, and the terminal is told', async () => {
  const { relay, preferences, onChange } = gateway();
  new RelayBudget(preferences).reserve(RELAY_BYTES_A_DAY);
  expect(relay.state).toBe('spent');
  await vi.advanceTimersToNextTimerAsync();
  expect([relay.state, onChange.mock.calls.length]).toEqual(['on', 1]);
});

test('a move to mobile data ends downloads and asks, even after a yes on Wi-Fi', async () => {
  const { relay, moveTo } = gateway(silence);
  relay.choose(true);
  const fetching = relay.fetch(record);
  moveTo('cellular');
  expect([await fetching, relay.state]).toEqual(['refused', 'ask']);

  relay.choose(true);
  moveTo('wifi');
  moveTo('cellular');
  expect(relay.state).toBe('on');
  relay.choose(false);
  moveTo('wifi');
  expect(relay.state).toBe('off');
});
