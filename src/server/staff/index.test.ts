import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { MAX_HTTP_BYTES } from '../../peer/protocols/bulletins/http-sync.ts';
import { delegationOfCode } from '../../content/staff/enrolment.ts';
import { generateSigner } from '../../content/keys.ts';
import { bulletinsOf, phoneWith, testPhone } from '../../content/staff/test-staff.ts';
import { folderOf, siteOf } from '../fixtures/test-site.ts';
import { addStaff, listStaff, revokeStaff } from './index.ts';
import { CLOSE_AFTER_MS } from './office.ts';
import { staffFolderOf } from './roster.ts';
import { POSTS } from './route.ts';

afterEach(() => vi.useRealTimers());

/** The key is in the served folder, which is the worst place for it. */
async function event() {
  const folder = folderOf({ 'index.html': 'Home' });
  const options = { keyPath: join(folder, 'key.pem') };
  const start = () => siteOf(folder, options);
  const site = await start();
  const signer = await generateSigner();
  const terms = { key: signer.publicKey, name: 'Info desk', until: Date.now() + 60_000 };
  const desk = phoneWith(signer, delegationOfCode((await addStaff(terms, options)).code));
  return { site, start, options, terms, desk };
}

const send = (site, body) => fetch(`${site.url}hopcache/bulletins`, { method: 'POST', body });
const post = async (site, ...posts) =>
  (await send(site, JSON.stringify({ format: 1, bulletins: bulletinsOf(...posts) }))).status;
const hashesAt = async (site) =>
  JSON.parse((await site.get('/hopcache/bulletins')).text).marks.map((mark) => mark[3]);
const staffAt = async (site) => (await site.refresh()).signed.content.staff;

test('the server keeps the latest edit across restarts, serves no file of it, and obeys a revocation', async () => {
  const { site, start, options, desk } = await event();
  const [first, edit] = [await desk.write('Hall B'), await desk.write('Hall C', { revision: 1 })];
  expect(await post(site, edit)).toBe(200);
  await site.close();

  const again = await start();
  expect(await post(again, first)).toBe(200);
  const { text } = await again.get(`/hopcache/bulletins?ids=${edit.id}`);
  expect(JSON.parse(text).bulletins).toEqual(bulletinsOf(edit));
  expect([...again.catalogue().records].map(({ path }) => path)).toEqual(['/']);
  expect((await again.get('/.key.pem.staff/bulletins.json')).status).toBe(404);

  await revokeStaff('Info desk', options);
  await expect
    .poll(() => again.catalogue().signed.content.staff.revoked, { timeout: 4000 })
    .toHaveLength(1);
  expect([await post(again, edit), await hashesAt(again)]).toEqual([200, []]);
  expect(await listStaff(options)).toMatchObject([{ key: desk.key, state: 'revoked' }]);
});

test('the server refuses forgeries, rubbish, long bodies and floods', async () => {
  const { site } = await event();
  const outsider = await testPhone(await generateSigner());
  expect(await post(site, await outsider.write('Free beer'))).toBe(403);
  expect((await send(site, '{')).status).toBe(400);
  expect((await send(site, ' '.repeat(MAX_HTTP_BYTES + 1))).status).toBe(413);
  vi.useFakeTimers({ toFake: ['performance'] });
  const statuses = [];
  for (let count = 0; count <= POSTS.burst; count++)
    statuses.push((await site.get('/hopcache/bulletins', {}, 'POST')).status);
  expect([statuses.at(-1), await hashesAt(site)]).toEqual([429, []]);
});

test('after an hour of running past its end, a delegation is closed for good', async () => {
  const { site, start, terms, desk } = await event();
  await site.close();
  vi.useFakeTimers({ toFake: ['Date'], now: terms.until + 5 * CLOSE_AFTER_MS });
  const returned = await start();
  expect(await staffAt(returned)).toMatchObject({ closed: [], expiredUpTo: terms.until });
  const inTime = await desk.write('Written while the origin was dead');
  await post(returned, inTime);

  vi.setSystemTime(Date.now() + CLOSE_AFTER_MS);
  expect((await staffAt(returned)).closed).toMatchObject([{ hashes: [inTime.hash] }]);
  await returned.close();
  const later = await start();
  await post(later, await desk.write('Back-dated', { serial: 1 }));
  expect(await hashesAt(later)).toEqual([inTime.hash]);
});

test('damaged bulletins are set aside, but a damaged roster stops the start', async () => {
  const { site, start, options, desk } = await event();
  await site.close();
  const folder = staffFolderOf(options.keyPath);
  writeFileSync(join(folder, 'bulletins.json'), '{"form');
  const again = await start();
  expect(again.warnings).toEqual([expect.stringContaining('is damaged')]);
  expect(readdirSync(folder)).toContainEqual(expect.stringMatching(/\.damaged$/));
  await again.close();
  writeFileSync(join(folder, `key-${desk.key}.json`), '');
  await expect(start()).rejects.toThrow(/key-.*it is damaged/);
});

test('a delegation can be extended, and a mistake is named', async () => {
  const { options, terms } = await event();
  const add = (changes, where = options) => addStaff({ ...terms, ...changes }, where);
  await expect(add({ key: terms.key.slice(1) })).rejects.toThrow('not a staff key');
  await expect(add({ name: 'a\nb' })).rejects.toThrow('on one line');
  await expect(add({ topics: ['files'] })).rejects.toThrow('announcement, session-change');
  await expect(add({ until: NaN })).rejects.toThrow('in the future');
  await expect(add({ until: terms.until - 1 })).rejects.toThrow('Revoke it first');
  await expect(add({}, { keyPath: `${options.keyPath}2` })).rejects.toThrow('There is no key');
  await expect(revokeStaff('Nobody', options)).rejects.toThrow('No staff key or name');
  await Promise.all([
    add({ until: terms.until + 1 }),
    add({ key: (await generateSigner()).publicKey }),
  ]);
  expect((await listStaff(options)).map(({ until }) => until - terms.until).sort()).toEqual([0, 1]);
  await expect(revokeStaff('Info desk', options)).rejects.toThrow('Several phones');
  await revokeStaff(terms.key, options);
  expect(await add({})).toMatchObject({ state: 'active' });
});
