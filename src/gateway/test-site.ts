import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { request, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import type { ServeOptions } from './options.ts';
import { serve, type Gateway } from './serve.ts';
import { ASSETS, writeFiles, type Files } from './test-assets.ts';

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

export { writeFiles };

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
