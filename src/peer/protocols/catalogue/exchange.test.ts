import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { utf8 } from '../../../content/bytes.ts';
import { pages, testPublisher } from '../../../content/test-catalogues.ts';
import { CatalogueExchange, STEP_MS } from './exchange.ts';
import { MemoryCatalogues } from '../../test-peers.ts';
import { dispatchTo } from '../table.ts';
import { MAX_AGE_MS } from './request.ts';
import { SegmentReader } from '../../link/segments.ts';
import { Link } from '../../link/link.ts';
import { TestChannel } from '../../link/test-channels.ts';

const publisher = await testPublisher();
const first = await publisher.release(pages(1000));
const second = await publisher.release({ '/talks/7.html': 'moved' });
const third = await publisher.release({ '/talks/7.html': 'first', '/talks/9.html': null });
const broad = await publisher.release(pages(100, 'restyled'));
const rewritten = await publisher.release(pages(1000, 'rewritten'));
const WHOLE_BYTES = JSON.stringify(first.signed).length;

let channels: TestChannel[];
beforeEach(() => {
  channels = [];
  vi.useFakeTimers({
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date'],
  });
});
afterEach(() => vi.useRealTimers());

/** Carries segments, with the clock stopped, until the condition holds. */
async function until(condition) {
  do {
    for (const channel of channels) channel.flush();
    await new Promise(setImmediate);
  } while (!condition());
}

function terminal(current, vouchedAt = Date.now()) {
  const source = new MemoryCatalogues(publisher.site, current, vouchedAt);
  const exchange = new CatalogueExchange(source, () => undefined);
  if (current) exchange.tell({ type: 'release', release: source.release, copies: [] });
  const closed: string[] = [];
  const events = dispatchTo([
    exchange,
    { handlers: {}, down: (_link, reason) => closed.push(reason) },
  ]);
  return { source, closed, events };
}

/** A neighbour that announces a number, and answers each request as it is told to. */
function scripted(number, answer = vi.fn()) {
  const heard = [];
  const events = {
    up: (link) => link.outbox.send({ type: 'have-catalogue', number }),
    message(link, message) {
      heard.push(message);
      if (message.type === 'want-catalogue') answer(link, message);
    },
    close: () => undefined,
  };
  const count = (type) => heard.filter((message) => message.type === type).length;
  return { events, heard, count };
}

function send(link, body, fields = {}) {
  const bytes = utf8(JSON.stringify(body));
  const message = (payload) => ({ type: 'catalogue', ageMs: 0, payload, ...fields });
  link.outbox.sendWith({ size: bytes.length, read: () => [bytes] }, message);
}

const inflatedLength = (segment) =>
  new SegmentReader().read(segment).inflatedSize ?? segment.length;

/** Returns a count of the bytes that cross, both ways: by default, as if none were deflated. */
function connect(...ends) {
  const pair = TestChannel.pair();
  const spies = pair.map((channel) => vi.spyOn(channel, 'send'));
  pair.forEach((channel, at) => {
    const own = { site: publisher.site, scheme: 'any', id: `${channels.length + at}` };
    new Link(channel, own, `${channels.length + 1 - at}`, ends[at].events);
    channel.events?.open();
  });
  channels.push(...pair);
  return (lengthOf = inflatedLength) =>
    spies.flatMap((spy) => spy.mock.calls).reduce((sum, [segment]) => sum + lengthOf(segment), 0);
}

test.each([
  ['one release behind', first, second, 0, 2500],
  ['at a release that its neighbour never saw', second, third, 0, 2500],
  ['100 files behind', first, broad, 20_000, WHOLE_BYTES / 4],
  ['behind in every file', first, rewritten, WHOLE_BYTES * 0.99, WHOLE_BYTES * 1.1],
  ['with no catalogue', undefined, first, WHOLE_BYTES, WHOLE_BYTES * 1.01],
])('a terminal %s catches up', async (_name, old, next, minBytes, maxBytes) => {
  const behind = terminal(old);
  const bytes = connect(behind, terminal(next));
  await until(() => behind.source.number === next.number);
  expect(JSON.stringify(behind.source.current.signed)).toBe(JSON.stringify(next.signed));
  expect(bytes()).toBeGreaterThan(minBytes);
  expect(bytes()).toBeLessThan(maxBytes);
});

test('a catalogue crosses the link deflated', async () => {
  const behind = terminal(undefined);
  const bytes = connect(behind, terminal(first));
  await until(() => behind.source.number === 1);
  expect(bytes((segment) => segment.length)).toBeLessThan(WHOLE_BYTES / 3);
});

test('five neighbours with the same news cause one download', async () => {
  const behind = terminal(undefined);
  const counts = Array.from({ length: 5 }, () => connect(behind, terminal(second)));
  await until(() => behind.source.number === 2);
  await until(() => true);
  expect(counts.filter((bytes) => bytes() > 1000)).toHaveLength(1);
});

test('a catalogue is passed on while it is still being stored', async () => {
  const [slowDisk, last] = [terminal(first), terminal(first)];
  slowDisk.source.keep = () => new Promise(() => undefined);
  connect(terminal(second), slowDisk);
  connect(slowDisk, last);
  await until(() => last.source.number === 2);
  expect(slowDisk.source.number).toBe(1);
});

test.each([
  ['says nothing', () => undefined],
  [
    'sends no bytes',
    (link) => link.outbox.send({ type: 'catalogue', ageMs: 0, payload: { id: 0, size: 9 } }),
  ],
])('a neighbour that announces a number and %s costs one step', async (_name, answer) => {
  const [behind, liar] = [terminal(first), scripted(2 ** 50, answer)];
  connect(behind, liar);
  await until(() => liar.count('want-catalogue') === 1);
  connect(behind, terminal(second));
  await until(() => true);
  await vi.advanceTimersByTimeAsync(STEP_MS);
  await until(() => behind.source.number === 2);

  // Its request is still open, and the next release does not wait for it at all.
  connect(behind, terminal(third));
  await until(() => behind.source.number === 3);
  expect(liar.count('want-catalogue')).toBe(1);
});

test('a neighbour that keeps bytes coming holds its turn for four seconds at most', async () => {
  async function* read() {
    for (;;) yield await new Promise((next) => setTimeout(next, 50, new Uint8Array(30_000)));
  }
  const liar = scripted(9, (link) =>
    link.outbox.sendWith({ size: 30e6, read }, (payload) => ({
      type: 'catalogue',
      ageMs: 0,
      payload,
    })),
  );
  const [behind, honest] = [terminal(first), scripted(2, (link) => send(link, second.signed))];
  connect(behind, liar);
  connect(behind, honest);
  await until(() => liar.count('want-catalogue') === 1);
  const start = Date.now();
  while (honest.count('want-catalogue') === 0) {
    await vi.advanceTimersByTimeAsync(50);
    await until(() => true);
  }
  expect(Date.now() - start).toBe(4000);
  await until(() => behind.source.number === 2);
});

test('a delta that does not verify is followed by the whole, and blames nobody', async () => {
  const unlucky = scripted(2, (link, { sketch }) => {
    const empty = {
      ...second.signed,
      content: { ...second.signed.content, records: [] },
      drop: [],
    };
    send(link, sketch ? empty : second.signed, { isDelta: Boolean(sketch) });
  });
  const behind = terminal(first);
  connect(behind, unlucky);
  await until(() => behind.source.number === 2);
  expect([unlucky.count('want-catalogue'), behind.closed]).toEqual([2, []]);
});

test.each([
  ['a forgery', { ...second.signed, content: { ...second.signed.content, number: 9 } }],
  ['less than it announced', second.signed],
  ['nonsense', 'nonsense'],
])('a neighbour that sends %s is dropped', async (_name, body) => {
  const behind = terminal(first);
  connect(
    behind,
    scripted(9, (link) => send(link, body)),
  );
  await until(() => behind.closed.length > 0);
  expect([behind.closed, behind.source.number]).toEqual([['bad-catalogue'], 1]);
});

test('asking over and over gets the whole catalogue only twice', async () => {
  const greedy = scripted(0);
  greedy.events.up = (link) => {
    for (let times = 0; times < 50; times++) link.outbox.send({ type: 'want-catalogue' });
  };
  connect(terminal(first), greedy);
  await until(() => greedy.count('catalogue') > 0);
  expect(greedy.count('catalogue')).toBe(2);
});

test.each([
  ['travels with the catalogue', () => terminal(second, Date.now() - 5000), 5000],
  ['is unknown after a clock is set back', () => terminal(second, Date.now() + 9e6), MAX_AGE_MS],
  [
    'is bounded',
    () => scripted(2, (link) => send(link, second.signed, { ageMs: 1e308 })),
    MAX_AGE_MS,
  ],
])('the age %s', async (_name, neighbour, ageMs) => {
  const behind = terminal(first);
  connect(behind, neighbour());
  await until(() => behind.source.number === 2);
  expect(Date.now() - behind.source.release.vouchedAt).toBe(ageMs);
});
