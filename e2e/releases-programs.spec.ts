import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { plainHost } from './fixtures/routes.ts';
import { expect, forEachRelease, test } from './fixtures/versions.ts';

// The first promise: a program that was written against a release keeps working.

const FORMATS = join(import.meta.dirname, '../formats');
const TSC = ['--strict', '--target', 'es2022', '--module', 'nodenext', '--skipLibCheck'];

forEachRelease((version) => {
  test('its public names are all still there, and its specimens are unchanged', ({ old }) => {
    const theirs = join(old.root, 'formats');
    const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
    for (const name of readdirSync(join(theirs, 'public'))) {
      const now = new Set(read(FORMATS, 'public', name).split('\n'));
      const lines = read(theirs, 'public', name).split('\n');
      expect(lines.filter((line) => !now.has(line))).toEqual([]);
    }
    for (const name of readdirSync(join(theirs, 'specimens'))) {
      expect(read(FORMATS, 'specimens', name), name).toBe(read(theirs, 'specimens', name));
    }
  });

  // A release that adds no export needs no program of its own.
  const program = join(FORMATS, 'programs', `${version}.ts`);
  for (const which of existsSync(program) ? ['the release', "today's code"] : []) {
    test(`its program type-checks and runs on ${which}`, async ({ desk, old, today }) => {
      const hopcache = which === 'the release' ? old : today;
      await desk.write({ 'package.json': '{"type":"module"}', 'main.ts': readFileSync(program) });
      hopcache.installIn(desk.folder, 'typescript', '@types/node', '@playwright/test');
      await hopcache.node(['node_modules/typescript/bin/tsc', 'main.ts', ...TSC]);
      expect(await hopcache.node(['main.js'])).toBe('Done.\n');
    });
  }

  for (const example of ['vite', 'workbox']) {
    test(`its ${example} example builds with today's package, and works offline`, async ({
      desk,
      old,
      today,
      origin,
      visit,
    }) => {
      cpSync(join(old.root, 'examples', example), desk.folder, { recursive: true });
      await desk.write({ 'package.json': '{"type":"module"}' });
      today.installIn(desk.folder, 'vite', 'workbox-routing');
      await today.node(['node_modules/vite/bin/vite.js', 'build']);
      const host = await origin(plainHost(join(desk.folder, 'dist')));
      const visitor = await visit('a', host.url);
      await visitor.read('/', '/menu.txt');
      await host.close();
      expect(await visitor.reload()).toComeFrom('local');
      expect(await visitor.fetch('/menu.txt')).toMatchObject({ text: 'Chowder and rye bread.\n' });
    });
  }
});
