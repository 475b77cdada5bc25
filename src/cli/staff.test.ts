import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { loadKey } from '../server/keys/key-file.ts';
import { fakeAssets, folderOf } from '../server/fixtures/test-site.ts';
import { codeOfDelegation, delegationOfCode, signDelegation } from '../content/staff/enrolment.ts';
import { generateSigner } from '../content/keys.ts';
import { build, readConfig } from '../server/index.ts';
import { run } from './program.ts';

afterEach(() => vi.restoreAllMocks());

test('an organiser adds a phone, lists it and revokes it', async () => {
  const printed = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  const said = vi.spyOn(console, 'error').mockImplementation(() => undefined);
  const keyPath = join(folderOf(), 'key.pem');
  const { signer } = await loadKey(keyPath, console.error);
  const key = `A${(await generateSigner()).publicKey.slice(1)}`;
  const staff = (...args) => run(['staff', ...args, '--key', keyPath]);
  const terms = ['--name', 'Info desk', '--until', '2999-06-21T18:00Z', '--topics', 'announcement'];

  expect(await staff('add', key, ...terms)).toBe(0);
  expect(delegationOfCode(printed.mock.lastCall[0]).content).toMatchObject({
    site: signer.publicKey,
    key,
    topics: ['announcement'],
  });
  expect([await staff('revoke', 'Info desk'), await staff('list')]).toEqual([0, 0]);
  expect(printed).toHaveBeenLastCalledWith(
    `${key}\trevoked\t2999-06-21T18:00:00Z\tannouncement\tInfo desk`,
  );

  expect(await staff('add', key, '--name', 'Info desk')).toBe(2);
  expect(said).toHaveBeenLastCalledWith(expect.stringContaining('--until'));
  expect(await staff('add', 'abc', ...terms)).toBe(1);
  expect(said).toHaveBeenLastCalledWith(expect.stringContaining('"abc" is not a staff key'));
});

test('a roster that is saved in the config reaches a build that has only the key', async () => {
  vi.spyOn(console, 'log').mockImplementation(() => undefined);
  vi.spyOn(console, 'error').mockImplementation(() => undefined);
  const home = folderOf({ 'config.json': '{"ttlSeconds":9}' });
  const [keyPath, config] = ['key.pem', 'config.json'].map((name) => join(home, name));
  const { pem } = await loadKey(keyPath, console.error);
  const [gate, lost] = ['-', 'L'].map((first) => first + 'a'.repeat(41) + 'A');
  const staff = (...args) => run(['staff', ...args, '--key', keyPath, '--config', config]);
  const out = join(home, 'out');
  const warnings = [];
  const inCi = async (options = readConfig(config)) => {
    const site = {
      folder: folderOf({ 'index.html': '' }),
      assetsFolder: fakeAssets(),
      onWarning: (line) => warnings.push(line),
    };
    return (await build({ ...options, ...site, out, key: pem, keyPath: join(folderOf(), 'none') }))
      .catalogue.signed.content.staff;
  };

  expect(await staff('add', gate, '--name', 'Gate', '--until', '2999-01-01T00:00Z')).toBe(0);
  expect(await staff('save')).toBe(0);
  expect(await staff('add', lost, '--name', 'Lost', '--until', '2999-01-01T00:00Z')).toBe(0);
  const first = await inCi();
  expect(first.delegations.map(({ content }) => content.name)).toEqual(['Gate', 'Lost']);
  expect([await inCi(), readConfig(config).ttlSeconds]).toEqual([first, 9]);

  expect(await staff('revoke', 'Lost')).toBe(0);
  const revoked = [{ key: lost, number: first.delegations[1].content.number }];
  expect(await inCi()).toMatchObject({ delegations: [first.delegations[0]], revoked });
  expect(await staff('add', lost, '--name', 'Found', '--until', '2998-01-01T00:00Z')).toBe(1);
  expect(await staff('add', lost, '--name', 'Found', '--until', '2999-02-01T00:00Z')).toBe(0);
  expect(await inCi()).toMatchObject({
    delegations: [{}, { content: { name: 'Found' } }],
    revoked,
  });

  expect(warnings.join()).not.toContain('staff');
  await inCi({});
  expect(warnings.join()).toContain('The last build had staff phones');
});

test('a code is found among other words, and in a quoted mail', async () => {
  const terms = {
    key: 'k'.repeat(42) + 'A',
    number: 1,
    name: 'Gate',
    topics: ['announcement'],
    until: 2,
  };
  const delegation = await signDelegation(await generateSigner(), terms);
  const code = codeOfDelegation(delegation);
  for (const text of [`Desk 21: ${code} thanks`, code.replace(/.{60}/g, '$&\r\n> '), `“${code}”.`])
    expect(delegationOfCode(text)).toEqual(delegation);
});
