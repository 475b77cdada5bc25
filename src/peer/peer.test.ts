import 'fake-indexeddb/auto';
import { buffer } from 'node:stream/consumers';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { noise } from '../../e2e/fixtures/files.ts';
import { configureScheme } from '../schemes/table.ts';
import { Catalogues } from '../browser/store/catalogues.ts';
import { Database } from '../browser/store/database.ts';
import { Documents } from '../browser/store/documents.ts';
import { utf8 } from '../content/bytes.ts';
import { signCatalogue } from '../content/catalogue.ts';
import { generateSigner } from '../content/keys.ts';
import { BLOCK_BYTES, createRecord, measure } from '../content/record.ts';
import { sealRecord } from '../content/seal.ts';
import { BLOCK_MS } from './transfer/inspection.ts';
import { Link } from './link/link.ts';
import { createPeer } from './peer.ts';
import { CUT_OFF } from './test-peers.ts';
import { TestChannel } from './link/test-channels.ts';

// A real terminal and store, with neighbours that say whatever the test likes.

const [publisher, stranger] = [await generateSigner(), await generateSigner()];
const HOUR = 3_600_000;

async function document(path, bytes, signer?, signedAt = Date.now()) {
  const facts = { path, status: 200, headers: { 'content-type': 'text/plain' }, ttlSeconds: 600 };
  const plain = await createRecord({ ...facts, ...(await measure([bytes])) });
  return { bytes, record: signer ? await sealRecord(signer, plain, signedAt) : plain };
}

const room = await document('/room', utf8('Hall A'));
const oldRoom = await document('/room', utf8('Hall Z'));
const menu = await document('/menu', utf8('Soup!!'));
const film = await document('/film', noise(2 * BLOCK_BYTES));
const live = await document('/live', utf8('Open'), publisher);
const records = [room, menu, film].map(({ record }) => record);
const extras = { live: { exclude: ['/account'] } };
const catalogue = await signCatalogue(publisher, 10, records, undefined, [], extras);

afterEach(() => vi.useRealTimers());
let sites = 0;

async function victim(more = {}) {
  const database = new Database(`/mesh-${sites++}/`);
  const catalogues = new Catalogues(database, publisher.publicKey);
  await catalogues.keep(catalogue, Date.now());
  const store = new Documents(database);
  const limits = { budgetBytes: 1e7, hopLimit: 2, hopMs: 100, timeoutMs: 1000 };
  const config = {
    id: 'victim',
    scheme: configureScheme('simple-search', {}),
    random: Math.random,
    ...limits,
  };
  const peer = createPeer({
    ...CUT_OFF,
    scheme: 'x',
    terminal: config,
    store: { documents: store, catalogues, rows: [] },
    ...more,
  });
  peer.noteUplink(true);
  onTestFinished(() => peer.stop());

  /** `reply` is given a function that sends a document, with any changes. */
  function neighbour(id, reply) {
    const channels = TestChannel.pair();
    for (const channel of channels) {
      const send = channel.send.bind(channel);
      channel.send = (segment) => (send(segment), queueMicrotask(() => channel.flush()));
    }
    const self = { closed: undefined, wants: [], heard: [] };
    const near = new Link(channels[0], { id: 'victim', site: 's', scheme: 'x' }, id, {
      ...peer.linkEvents,
      close: (link, reason) => ((self.closed = reason), peer.linkEvents.close(link, reason)),
    });
    const packet = (message, copy?) => ({ message, copy, path: [id], hopsLeft: 0, route: [] });
    const far = new Link(channels[1], { id, site: 's', scheme: 'x' }, 'victim', {
      up() {},
      close() {},
      message(_link, heard) {
        self.heard.push(heard);
        if (heard.type === 'want-catalogue') self.wants.push(heard);
        const { kind, query } = heard.packet?.message ?? {};
        if (kind === 'request')
          far.outbox.send({ type: 'packet', packet: packet({ kind: 'ack', query }) });
        if (kind !== 'confirm') return;
        reply(
          ({ record, bytes }, { copy, sealed, size = bytes.length, read = () => [bytes] } = {}) => {
            const usual = {
              key: record.path,
              version: record.version,
              size,
              ttlMs: 600_000,
              ageMs: 0,
            };
            far.outbox.sendWith({ size, read }, (payload) => ({
              type: 'packet',
              packet: packet({ kind: 'reply', query, fetched: false }, { ...usual, ...copy }),
              payload,
              sealed: sealed ?? (record.seal && record),
            }));
          },
        );
      },
    });
    onTestFinished(() => [near, far].forEach((link) => link.close('closed')));
    channels[0].events.open();
    return Object.assign(self, { far });
  }
  const ask = async (key, want = 'cached') => {
    await Promise.resolve().then().then().then();
    return new Promise((respond) => peer.driver.request(key, want, { promise() {}, respond }));
  };
  return { peer, store, catalogues, neighbour, ask };
}

const textOf = async (answer) => String(await buffer(answer.body.read()));

const lies = {
  'an altered block': [room, (send) => send({ ...room, bytes: utf8('Hall B') }), 'bad-bytes'],
  "one path's bytes for another's": [
    room,
    (send) => send({ ...room, bytes: menu.bytes }),
    'bad-bytes',
  ],
  "one path's record for another": [room, (send) => send(menu)],
  'a superseded version': [room, (send) => send(oldRoom)],
  'a body that is announced short': [
    room,
    (send) => send({ ...room, bytes: utf8('Hall') }),
    'bad-bytes',
  ],
  'a body that ends short': [
    room,
    (send) =>
      send(room, {
        read: () =>
          (function* () {
            yield utf8('Ha');
            throw new Error();
          })(),
      }),
  ],
  'an expired copy with a longer TTL': [
    room,
    (send) => send(room, { copy: { ageMs: HOUR, ttlMs: 9 * HOUR } }),
  ],
  'nothing after its ack': [room, () => undefined],
  'altered headers': [
    live,
    (send) => send(live, { sealed: { ...live.record, headers: { 'content-type': 'text/html' } } }),
  ],
  "another site's record": [
    live,
    async (send) => send(await document('/live', utf8('Shut'), stranger)),
  ],
  'a sealed record of another path': [
    live,
    async (send) =>
      send(await document('/other', utf8('Shut'), publisher), { copy: { key: '/live' } }),
  ],
  'an old sealed record with no age': [
    live,
    async (send) => send(await document('/live', utf8('Shut'), publisher, Date.now() - HOUR)),
  ],
};

test.each(Object.entries(lies))(
  'a neighbour that sends %s gets nothing served or stored',
  async (_name, [right, lie, fault]) => {
    const { peer, store, neighbour, ask } = await victim();
    const liar = neighbour('liar', lie);
    expect(await ask(right.record.path)).toBeUndefined();
    expect([[...peer.driver.cache.entries], await store.paths()]).toEqual([[], []]);
    expect(liar.closed).toBe(fault);

    const honest = neighbour('honest', (send) => send(right));
    const answer = await ask(right.record.path);
    expect([await textOf(answer), answer.body.record]).toEqual([
      String(Buffer.from(right.bytes)),
      right.record,
    ]);
    expect(honest.closed).toBeUndefined();
  },
);

test('a path that the publisher has excluded is not taken, although its record is signed', async () => {
  const { neighbour, ask } = await victim();
  const account = await document('/account', utf8('Mine'), publisher);
  neighbour('liar', (send) => send(account));
  expect(await ask('/account')).toBeUndefined();
});

test.each([
  ['an old catalogue as a new one', () => signCatalogue(publisher, 9, [oldRoom.record])],
  ["another site's catalogue", () => signCatalogue(stranger, 11, [oldRoom.record])],
])('a neighbour that offers %s is dropped', async (_name, forge) => {
  const { catalogues, neighbour } = await victim();
  const liar = neighbour('liar', () => undefined);
  const bytes = utf8(JSON.stringify((await forge()).signed));
  liar.far.outbox.send({ type: 'have-catalogue', number: 11 });
  await vi.waitFor(() => expect(liar.wants).toHaveLength(1));
  liar.far.outbox.sendWith({ size: bytes.length, read: () => [bytes] }, (payload) => ({
    type: 'catalogue',
    ageMs: 0,
    payload,
  }));
  await vi.waitFor(() => expect(liar.closed).toBe('bad-catalogue'));
  expect(catalogues.get('/room')).toEqual(room.record);
});

test('a drip after the first block fails in time, is not stored, and at the third costs the link', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  const { peer, store, neighbour, ask } = await victim();
  const liar = neighbour('liar', (send) =>
    send(film, {
      async *read() {
        yield film.bytes.subarray(0, BLOCK_BYTES);
        for (let at = BLOCK_BYTES; ; at++) {
          yield film.bytes.subarray(at, at + 1);
          await new Promise((resolve) => setTimeout(resolve, 1000));
        }
      },
    }),
  );
  const bystander = neighbour('bystander', () => undefined);
  for (let round = 0; round < 3; round++) {
    expect(liar.closed).toBeUndefined();
    const reading = expect(textOf(await ask('/film'))).rejects.toThrow('cancelled');
    await vi.advanceTimersByTimeAsync(BLOCK_MS);
    await reading;
    await vi.waitFor(() => expect(peer.driver.cache.entries.size).toBe(0));
  }
  expect([liar.closed, bystander.closed, await store.paths()]).toEqual(['useless', undefined, []]);
});

test("a host's own protocol hears of each link and gets its messages, and others are skipped", async () => {
  const protocol = { handlers: { bulletins: vi.fn() }, up: vi.fn(), down: vi.fn() };
  const [speaker, deaf] = [await victim({ protocols: [protocol] }), await victim()];
  const [one, other] = [speaker, deaf].map(({ neighbour }) => neighbour('n', () => undefined));
  await vi.waitFor(() => expect(protocol.up).toHaveBeenCalledOnce());
  for (const { far } of [one, other]) far.outbox.send({ type: 'bulletins', body: 7 });
  await vi.waitFor(() => expect(protocol.handlers.bulletins.mock.calls[0][1].body).toBe(7));
  speaker.peer.driver.links.get('n').close('closed');
  expect([protocol.down.mock.calls[0][1], other.closed]).toEqual(['closed', undefined]);
});

test('every peer answers a standby call', async () => {
  const connect = vi.fn(({ onSignal }) => (onSignal({ type: 'answer' }), new TestChannel()));
  const { peer, neighbour } = await victim({ network: { ...CUT_OFF.network, connect } });
  const caller = neighbour('n', () => undefined);
  await vi.waitFor(() => expect(peer.driver.links.size).toBe(1));
  const body = { successor: 'successor', isFromCaller: true, signal: { type: 'offer' } };
  caller.far.outbox.send({ type: 'standby', body });
  const answer = { ...body, isFromCaller: false, signal: { type: 'answer' } };
  await vi.waitFor(() => expect(caller.heard).toContainEqual({ type: 'standby', body: answer }));
});

test.each([
  ['sharing and willing', true, true, 1],
  ['not sharing', false, true, 0],
  ['not willing', true, false, 0],
])(
  'a peer with an uplink that is %s fetches for others or not',
  async (_state, isSharing, isWilling, count) => {
    const fetch = vi.fn(async () => undefined);
    const { peer, ask } = await victim({ origin: { ...CUT_OFF.origin, fetch } });
    peer.setSharing(isSharing);
    peer.setRelaying({ isWilling, isMetered: false });
    await ask('/room', 'fresh');
    expect([fetch.mock.calls.length, peer.hasUplink]).toEqual([count, true]);
  },
);
