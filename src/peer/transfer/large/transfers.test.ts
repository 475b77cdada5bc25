import 'fake-indexeddb/auto';
import { buffer } from 'node:stream/consumers';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { noise } from '../../../../e2e/fixtures/files.ts';
import { entryOf } from '../../../core/document.ts';
import { configureScheme } from '../../../schemes/table.ts';
import { Database } from '../../../browser/store/database.ts';
import { Documents } from '../../../browser/store/documents.ts';
import { signCatalogue } from '../../../content/catalogue.ts';
import { generateSigner } from '../../../content/keys.ts';
import { BLOCK_BYTES, createRecord, intoBlocks, measure } from '../../../content/record.ts';
import { Link } from '../../link/link.ts';
import { createPeer } from '../../peer.ts';
import { CUT_OFF, MemoryCatalogues } from '../../test-peers.ts';
import { vouchedCopy } from '../../origin/origin.ts';
import { TestChannel } from '../../link/test-channels.ts';
import { AHEAD_BLOCKS } from './download.ts';
import { MAX_UPLOADS } from './uploads.ts';

const BLOCKS = AHEAD_BLOCKS + 8;
const film = noise(BLOCKS * BLOCK_BYTES - 9);
const facts = { path: '/film', status: 200, headers: {}, ttlSeconds: 600 };
const record = await createRecord({ ...facts, ...(await measure([film])) });
const catalogue = await signCatalogue(await generateSigner(), 1, [record]);
const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 });

const cleanUps = [];
afterEach(() => cleanUps.splice(0).forEach((cleanUp) => cleanUp()));

let terminals = 0;

/** A holder's `beforeRead` may hold a block back, or return other bytes in its place. */
async function terminal(scheme, { holds = false, budgetBytes = 2 * film.length } = {}) {
  const id = `t${terminals++}`;
  const store = new Documents(new Database(`/${id}/`));
  const entries = holds ? [entryOf(vouchedCopy(record), Date.now(), 1)] : [];
  if (holds) await store.write(record, entries[0], intoBlocks([film]));
  const self = { id, store, read: [], closed: [], beforeRead: undefined };
  const blocks = store.blocks.bind(store);
  store.blocks = async function* (wanted, first = 0) {
    let index = first;
    for await (const block of blocks(wanted, first)) {
      self.read.push(index);
      yield (await self.beforeRead?.(index++)) ?? block;
    }
  };
  let draws = 0;
  const random = () => (Math.sin(Number(id.slice(1)) * 1000 + ++draws) + 1) / 2;
  const limits = { budgetBytes, hopLimit: 5, hopMs: 100, timeoutMs: 20_000 };
  const rows = entries.map((entry) => ({ record, entry }));
  const peer = createPeer({
    ...CUT_OFF,
    scheme: 'x',
    terminal: { id, scheme, random, ...limits },
    store: { documents: store, catalogues: new MemoryCatalogues('s', catalogue), rows },
  });
  cleanUps.push(() => peer.stop());
  return Object.assign(self, { peer, driver: peer.driver });
}

/** Returns the first one's end, and a way to break the link. */
async function link(...pair) {
  const channels = TestChannel.pair();
  const ends = pair.map(({ id, peer, closed }, at) => {
    const message = (end, heard, payload) =>
      pair[at].onMessage?.(heard, payload) ?? peer.linkEvents.message(end, heard, payload);
    const close = (end, reason) => (closed.push(reason), peer.linkEvents.close(end, reason));
    const own = { id, site: 's', scheme: 'x' };
    return new Link(channels[at], own, pair[1 - at].id, { ...peer.linkEvents, message, close });
  });
  const timer = setInterval(() => channels.forEach((channel) => channel.flush()));
  const cut = () => (clearInterval(timer), ends.forEach((end) => end.close('lost')));
  cleanUps.push(cut);
  channels[0].events.open();
  await until(() => expect(ends.every(({ wasUp }) => wasUp)).toBe(true));
  return { end: ends[0], cut };
}

/** Asks until the scheme has found a holder. */
const find = ({ driver }) =>
  until(async () => {
    const answer = await new Promise((respond) =>
      driver.request('/film', 'cached', { promise() {}, respond }),
    );
    expect(answer).toBeDefined();
    return answer.body;
  });

const isFilm = async (blocks) => film.equals(await buffer(blocks));
const never = () => new Promise(() => undefined);

const SCHEMES = {
  adaptive: configureScheme('adaptive', { prefetchBytes: 0 }),
  'simple-search': configureScheme('simple-search'),
};

describe.each(Object.entries(SCHEMES))('under %s', (_name, scheme) => {
  test('two holders share the blocks, and one finishes when the other leaves', async () => {
    const holders = [
      await terminal(scheme, { holds: true }),
      await terminal(scheme, { holds: true }),
    ];
    const asker = await terminal(scheme);
    const [leaving] = await Promise.all(holders.map((holder) => link(asker, holder)));
    let open;
    const gate = new Promise((resolve) => (open = resolve));
    holders[0].beforeRead = (index) => (index > 0 ? never() : undefined);
    holders[1].beforeRead = (index) => (index > 0 ? gate : undefined);

    const arriving = isFilm((await find(asker)).read());
    await until(() => expect(holders.map(({ read }) => read.some(Boolean))).toEqual([true, true]));
    leaving.cut();
    open();
    expect(await arriving).toBe(true);
  });

  test('with no room to keep it, a reader that stops holds the relay and the holder back', async () => {
    const holder = await terminal(scheme, { holds: true });
    const relay = await terminal(scheme, { budgetBytes: 1 });
    const asker = await terminal(scheme, { budgetBytes: 1 });
    await Promise.all([link(holder, relay), link(relay, asker)]);

    const blocks = (await find(asker)).read();
    await blocks.next();
    await until(() => expect(holder.read).toContain(AHEAD_BLOCKS));
    // This is answered behind whatever else had been pulled.
    await buffer((await find(asker)).read(BLOCKS - 1));
    expect(holder.read.filter((index) => index > AHEAD_BLOCKS)).toEqual([BLOCKS - 1]);
    expect(film.subarray(BLOCK_BYTES).equals(await buffer(blocks))).toBe(true);
  });
});

describe('a neighbour', () => {
  async function neighbours() {
    const holder = await terminal(SCHEMES.adaptive, { holds: true });
    const asker = await terminal(SCHEMES.adaptive);
    const { end } = await link(asker, holder);
    const tell = (body) => end.outbox.send({ type: 'blocks', body });
    return { holder, asker, tell };
  }
  const pull = { kind: 'pull', id: 1, key: '/film', version: record.version, index: 1, route: [] };

  test('that sends a wrong block is dropped, and nothing is stored', async () => {
    const { holder, asker } = await neighbours();
    holder.beforeRead = (index) => (index === 2 ? new Uint8Array(BLOCK_BYTES) : undefined);
    await expect(isFilm((await find(asker)).read())).rejects.toThrow('No holder could finish');
    expect(asker.closed).toEqual(['bad-bytes']);
    expect(await asker.store.paths()).toEqual([]);
  });

  test.each([
    ['a negative index', { ...pull, index: -1 }],
    ['a route with a loop', { ...pull, route: ['a', 'b', 'a'] }],
    ["a scout in another's name", { ...pull, kind: 'scout', path: ['other'], hopsLeft: 1 }],
  ])('that sends %s is dropped', async (_fault, body) => {
    const { holder, tell } = await neighbours();
    tell(body);
    await until(() => expect(holder.closed).toEqual(['bad-segment']));
  });

  test('is refused what does not exist, and pulls beyond its share', async () => {
    const { holder, asker, tell } = await neighbours();
    const refused = [];
    asker.onMessage = ({ type, body }, payload) =>
      type === 'blocks' && (payload ?? refused.push(body.id));
    holder.beforeRead = never;
    tell({ kind: 'of a later release' });
    tell({ ...pull, id: 100, index: BLOCKS });
    tell({ ...pull, id: 101, version: 'older' });
    await until(() => expect(refused).toEqual([100, 101]));
    for (let id = 0; id <= MAX_UPLOADS; id++) tell({ ...pull, id });
    await until(() => expect(refused).toEqual([100, 101, MAX_UPLOADS]));
    expect(holder.closed).toEqual([]);
  });
});
