import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { request, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import type { ServeOptions } from './options.ts';
import { serve, type Gateway } from './serve.ts';

type Files = Record<string, string | Uint8Array>;

export interface Reply {
  status: number | undefined;
  headers: IncomingHttpHeaders;
  body: Buffer;
  text: string;
}

export interface TestSite extends Gateway {
  folder: string;
  warnings: string[];
  /** Sends the target as it is spelled, which `fetch` would tidy first. */
  get(target: string, headers?: Record<string, string>, method?: string): Promise<Reply>;
}

/** Stands in for the browser build, so that these tests need none. */
const ASSETS: Files = {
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

/** A folder that is removed when the test ends. */
export function folderOf(files: Files = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'hopcache-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export const fakeAssets = (): string => folderOf(ASSETS);

/** Serves a folder, or a new one with these files, until the test ends. */
export async function siteOf(
  files: Files | string,
  options: Partial<ServeOptions> = {},
): Promise<TestSite> {
  const folder = typeof files === 'string' ? files : folderOf(files);
  const warnings: string[] = [];
  const gateway = await serve({
    folder,
    port: 0,
    keyPath: join(folderOf(), 'key.pem'),
    assetsFolder: fakeAssets(),
    onWarning: (message) => warnings.push(message),
    ...options,
  });
  onTestFinished(() => gateway.close());
  return {
    ...gateway,
    folder,
    warnings,
    async get(path, headers = {}, method = 'GET') {
      const sent = request(gateway.url, { path, headers, method, agent: false }).end();
      const [response] = (await once(sent, 'response')) as [IncomingMessage];
      const body = await buffer(response);
      return { status: response.statusCode, headers: response.headers, body, text: String(body) };
    },
  };
}
