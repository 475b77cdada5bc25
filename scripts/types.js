import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';
import ts from 'typescript';
import { INSTALLED } from './bundled.js';
import { Failure, main, root, run } from './run.js';

/** Playwright's types name `playwright`, which `@playwright/test` brings. */
const isInstalled = (specifier) =>
  [...INSTALLED, 'playwright'].some((name) => `${specifier}/`.startsWith(`${name}/`));

/** The declarations that the exports lead to. Each may name only what a user has installed. */
function reachable() {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const files = new Set(
    Object.values(exports).flatMap(({ types }) => (types ? resolve(root, types) : [])),
  );
  for (const file of files) {
    for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles) {
      if (fileName.startsWith('.')) {
        files.add(resolve(file, '..', fileName.replace(/\.ts$/, '.d.ts')));
      } else if (!isBuiltin(fileName) && !isInstalled(fileName)) {
        throw new Failure(
          `${file} names ${fileName}, which users do not have. Keep it out of exported types.`,
        );
      }
    }
  }
  return files;
}

// The compiler declares all that the code imports, the modules that use bundled packages too.
await main(async () => {
  const folder = join(root, 'dist/types');
  rmSync(folder, { recursive: true, force: true });
  const tsc = ['node_modules/typescript/bin/tsc', '-p', 'config/types.json'];
  const status = await run(process.execPath, tsc);
  if (status !== 0) return status;
  const kept = reachable();
  for (const name of readdirSync(folder, { recursive: true })) {
    if (name.endsWith('.d.ts') && !kept.has(join(folder, name))) rmSync(join(folder, name));
  }
  return 0;
});
