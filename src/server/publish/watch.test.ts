import { watch } from 'node:fs';
import { relative } from 'node:path';
import { expect, test, vi } from 'vitest';
import { folderOf } from '../fixtures/test-site.ts';
import { watchFolder } from './watch.ts';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, watch: vi.fn(fs.watch) };
});

// On macOS a watched file takes a descriptor, and a watched folder none.
test('only the folders that are served are watched, and no file', async () => {
  const folder = folderOf({
    'package.json': '{}',
    'a/b.html': '',
    'node_modules/x/y.js': '',
    '.git/HEAD': '',
  });
  await watchFolder(folder, async () => false, vi.fn()).close();
  expect(vi.mocked(watch).mock.calls.map(([path]) => relative(folder, path))).toEqual(['', 'a']);
});
