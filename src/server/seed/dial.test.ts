import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readAddress } from '../../peer/dial/address.ts';
import { folderOf, siteOf } from '../fixtures/test-site.ts';
import { seed, type SeedAddresses, type SeedOptions } from './index.ts';
import { caller, fetchesFromNeighbour } from './test-callers.ts';

const PATIENCE = { timeout: 25_000 };

const isServed = (peer) =>
  expect.poll(() => fetchesFromNeighbour(peer, '/note.txt'), PATIENCE).toBe(true);

async function venue() {
  const site = await siteOf({ 'note.txt': 'Hall A' }, { signaling: [] });
  const start = async (options: Partial<SeedOptions> = {}) => {
    const warnings: string[] = [];
    let found!: SeedAddresses;
    const running = await seed({
      url: site.url,
      store: folderOf(),
      host: '127.0.0.1',
      onAddresses: (each) => (found = each),
      onWarning: (message) => warnings.push(message),
      ...options,
    });
    onTestFinished(() => running.close());
    return { ...running, ...found, warnings };
  };
  const phone = (addresses: string[], id?: string, from = site) => {
    const peer = caller(from.catalogue(), addresses, id);
    onTestFinished(() => peer.stop());
    return peer;
  };
  return { site, start, phone };
}

test('forty phones dial at once with the origin dead, and each is served', async () => {
  const { site, start, phone } = await venue();
  const box = await start();
  await site.close();
  const crowd = Array.from({ length: 40 }, () => phone(box.addresses));
  await expect.poll(() => crowd.every(({ driver }) => driver.links.size), PATIENCE).toBe(true);
  for (const each of crowd) await isServed(each);
  expect(box.status().links).toBe(40);
});

test('a seed has the same address after a restart, and a phone dials it again by itself', async () => {
  const { site, start, phone } = await venue();
  const store = folderOf();
  const first = await start({ store });
  const a = phone(first.addresses);
  await expect.poll(() => [...a.driver.links.keys()], PATIENCE).toEqual([first.status().id]);
  await Promise.all([site.close(), first.close()]);
  const second = await start({ store });
  expect(second.addresses).toEqual(first.addresses);
  await expect.poll(() => [...a.driver.links.keys()], PATIENCE).toEqual([second.status().id]);
  expect(statSync(join(store, 'identity.json')).mode & 0o077).toBe(0);
  expect(readFileSync(second.poster, 'utf8')).toContain('Turn off mobile data');
});

test("a change of the site's settings leaves a seed's links up", async () => {
  const { start, phone } = await venue();
  const [store, keyPath] = [folderOf(), join(folderOf(), 'key.pem')];
  const options = { signaling: [], ttlSeconds: 1, keyPath };
  const before = await siteOf({ 'note.txt': 'Hall A' }, options);
  const box = await start({ store, url: before.url });
  const a = phone(box.addresses, undefined, before);
  await expect.poll(() => a.driver.links.size, PATIENCE).toBe(1);
  const links = [...a.driver.links.values()];
  await before.close();
  const port = Number(new URL(before.url).port);
  const after = await siteOf({ 'note.txt': 'Hall B' }, { ...options, port, originTimeoutMs: 5000 });
  await expect.poll(() => box.status().catalogue, PATIENCE).toBe(after.catalogue().number);
  expect(readFileSync(join(store, 'site.json'), 'utf8')).toContain('"originTimeoutMs":5000');
  expect([box.status().id, a.driver.links.get(box.status().id)]).toEqual([
    links[0].neighbour,
    links[0],
  ]);
});

test('a damaged identity is replaced, with a warning', async () => {
  const { start } = await venue();
  const store = folderOf();
  const first = await start({ store });
  await first.close();
  writeFileSync(join(store, 'identity.json'), '{"format":1');
  const second = await start({ store });
  expect(second.addresses).not.toEqual(first.addresses);
  expect(second.warnings).toContainEqual(expect.stringContaining('Print its poster again'));
});

test('a port that is asked for and taken is an error', async () => {
  const { start } = await venue();
  const { port } = readAddress((await start()).addresses[0]);
  await expect(start({ port })).rejects.toMatchObject({ code: 'port-in-use' });
  await expect(start({ host: 'laptop' })).rejects.toThrow('must be an IPv4 address');
});

test("neither a wrong fingerprint nor a linked phone's id gets a link", async () => {
  const { start, phone } = await venue();
  const box = await start();
  const a = phone(box.addresses);
  await expect.poll(() => a.driver.links.size, PATIENCE).toBe(1);
  const [link] = a.driver.links.values();
  const strangers = [
    phone(box.addresses, a.id),
    phone([box.addresses[0].replace(/\/.*/, `/${'A'.repeat(43)}`)]),
  ];
  const later = phone(box.addresses);
  await expect.poll(() => later.driver.links.size, PATIENCE).toBe(1);
  await isServed(a);
  expect([...a.driver.links.values()]).toEqual([link]);
  expect(strangers.map(({ driver }) => driver.links.size)).toEqual([0, 0]);
});
