import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { loadKey } from '../server/keys/key-file.ts';
import { folderOf } from '../server/fixtures/test-site.ts';
import { delegationOfCode } from '../content/staff/enrolment.ts';
import { generateSigner } from '../content/keys.ts';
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
