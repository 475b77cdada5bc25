import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { generateSigner } from '../../content/keys.ts';
import { folderOf, siteOf } from '../fixtures/test-site.ts';
import { serveSignaling } from '../serve-signaling.ts';
import { Census } from './census.ts';
import { verdictOf } from './verdict.ts';

const WELL = {
  ...{
    root: 'https://fair.test/',
    links: 3,
    seeds: 1,
    uplink: true,
    catalogue: 7,
    hasEssentials: true,
  },
  ...{ posts: [['a', 5]], peerBytes: 300, originBytes: 100, failed: 0 },
};
const SEED = { ...WELL, peerBytes: 0, originBytes: 0, seed: { missing: 0, addresses: [] } };
const many = (count, change = {}) => Array(count).fill({ ...WELL, ...change });

function censusOf(pulses, known = {}) {
  const census = new Census(() => known);
  pulses.forEach((pulse, at) => census.hear(String(at), pulse, 0));
  return census;
}

describe('a census', () => {
  test('one wild report among twenty moves no share by more than a tenth', () => {
    const huge = Number.MAX_SAFE_INTEGER;
    const wild = {
      ...WELL,
      root: 'https://evil.test/',
      links: huge,
      catalogue: huge,
      peerBytes: 0,
      originBytes: huge,
      failed: huge,
      posts: [['z', huge]],
    };
    const census = censusOf([...many(19), wild, { ...WELL, links: -1 }, 'junk']);
    const summary = census.summary(0);
    expect(summary).toMatchObject({
      awake: 20,
      linked: 1,
      newest: 1,
      failed: 20,
      failing: 1,
      posts: [{ at: 5, reach: 0.95 }],
    });
    expect(summary.fromPeers).toBeGreaterThan(0.65);
    expect([census.root, verdictOf(summary).level]).toEqual(['https://fair.test/', 'yes']);
  });

  test('a phone that leaves or falls silent is not awake, and its failures pass', () => {
    const census = censusOf(many(3, { failed: 2 }));
    census.leave('0');
    census.hear('1', { ...WELL, failed: 3 }, 60_000);
    expect(census.summary(80_000)).toMatchObject({ awake: 1, failed: 7, fromPeers: 0.75 });
    for (let minute = 0; minute < 400; minute++) census.sample(minute * 60_000);
    expect(census.history).toHaveLength(360);
    expect(census.history.at(-1)).toMatchObject({
      awake: 0,
      failed: 0,
      linked: null,
      fromPeers: null,
    });
  });

  const stuck = (trouble, seeds = 0) => many(10, { links: 0, seeds, trouble });
  test.each([
    ['nobody', [], {}, 'unknown', 'No phone'],
    ['a sound crowd', [...many(10), SEED], {}, 'yes', undefined],
    ['no seed', many(10, { seeds: 0 }), {}, 'partly', 'No seed is in reach'],
    [
      'a seed behind a firewall',
      [...many(10, { seeds: 0 }), SEED],
      {},
      'partly',
      'no phone is linked to it',
    ],
    ['client isolation', stuck('unreachable'), {}, 'no', 'keeps its users apart'],
    [
      'isolation with a seed',
      [...stuck('unreachable', 1), SEED],
      {},
      'partly',
      '10 of 10 phones see others',
    ],
    ['mobile data', [...stuck('mobile-data'), ...many(2)], {}, 'no', 'on mobile data'],
    ['no default route', stuck('no-address'), {}, 'no', 'no default route'],
    [
      'empty stores',
      many(10, { seeds: 0, hasEssentials: false }),
      {},
      'no',
      '0% of the phones hold',
    ],
    ['an old release', [...many(10), SEED], { catalogue: 8 }, 'partly', 'newest release'],
  ])('of %s', (_name, pulses, known, level, reason) => {
    const verdict = verdictOf(censusOf(pulses, known).summary(0));
    expect([verdict.level, verdict.reasons[0]?.text]).toEqual([
      level,
      reason && expect.stringContaining(reason),
    ]);
  });
});

const asker =
  (statusUrl) =>
  (name, init = {}, token = new URL(statusUrl).hash.slice(1)) =>
    fetch(new URL(name, statusUrl), { ...init, headers: { authorization: `Bearer ${token}` } });

test('a signalling server reports each of its sites, to whoever has the token', async () => {
  const server = await serveSignaling({ port: 0 });
  onTestFinished(server.close);
  const ask = asker(server.statusUrl);
  const socket = new WebSocket(server.url);
  await once(socket, 'open');
  socket.send(
    JSON.stringify({
      type: 'join',
      format: 1,
      site: 's'.repeat(43),
      id: 'phone-one',
      secret: 'x'.repeat(16),
    }),
  );
  for (const pulse of [{ links: 'many' }, WELL])
    socket.send(JSON.stringify({ type: 'counts', bytes: {}, pulse }));
  const awake = async () =>
    (await (await ask('report.json')).json()).sites.map(({ root, summary }) => [
      root,
      summary.awake,
    ]);
  await expect.poll(awake).toEqual([['https://fair.test/', 1]]);
  socket.close();
  await expect.poll(awake).toEqual([['https://fair.test/', 0]]);
  expect((await ask('report.json', {}, 'wrong')).status).toBe(401);
  expect((await ask('staff', { method: 'POST' })).status).toBe(404);
});

test("a site's token lasts as long as its key, and enrols and revokes staff", async () => {
  const keyPath = `${folderOf()}/key.pem`;
  const [site, again] = [await siteOf({}, { keyPath }), await siteOf({}, { keyPath })];
  expect(new URL(again.statusUrl).hash).toBe(new URL(site.statusUrl).hash);
  const ask = asker(site.statusUrl);
  const order = (body, token) =>
    ask('staff', { method: 'POST', body: JSON.stringify(body) }, token);
  const { publicKey: key } = await generateSigner();
  const terms = { key: `My key: ${key}. Thanks`, name: 'Gate', until: Date.now() + 60_000 };

  expect((await order(terms, 'wrong')).status).toBe(401);
  expect((await order({ ...terms, name: 'x'.repeat(5000) })).status).toBe(400);
  expect(await (await order({ ...terms, key: 'abc' })).text()).toContain('not a staff key');
  expect(await (await order(terms)).json()).toMatchObject({ key, state: 'active' });
  expect(await (await order({ revoke: key })).json()).toMatchObject({ state: 'revoked' });
  expect((await site.refresh()).signed.content.staff).toMatchObject({
    delegations: [],
    revoked: [{ key }],
  });
  await expect(siteOf({}, { statusToken: 'short' })).rejects.toThrow('16 to 200');
});
