import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export type Files = Record<string, string | Uint8Array>;

/** Stands in for the browser build, so that these tests need none. */
export const ASSETS: Files = {
  'page/manifest.json': JSON.stringify({
    main: { file: 'page.js', dynamicImports: ['badge'] },
    badge: { file: 'badge-1a2b.js' },
    stray: { file: 'stray-3c4d.js' },
  }),
  'page/page.js': '// page',
  'page/badge-1a2b.js': '// badge',
  'worker/worker.js': '// worker',
  'guide/manifest.json': JSON.stringify({
    main: { file: 'main.js', isEntry: true, imports: ['lit'], css: ['main.css'] },
    lit: { file: 'lit.js' },
    map: { file: 'map.js' },
  }),
  'guide/main.js': '// main',
  'guide/main.css': '/* main */',
  'guide/lit.js': '// lit',
  'guide/map.js': '// map',
};

export function writeFiles(folder: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}
