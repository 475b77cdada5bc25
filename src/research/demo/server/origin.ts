import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { addStaff, serve, type ServeOptions } from '../../../server/index.ts';
import { Upstream } from '../../../server/proxy/upstream.ts';
import type { Schedule } from '../../../guide/schedule.ts';
import { schemeOf } from '../../../schemes/default-scheme.ts';
import { keyOfTalk } from '../paths.ts';
import type { Talk } from '../protocol.ts';

const STAFF_MS = 12 * 3_600_000;

export type SiteOptions = Omit<ServeOptions, 'port' | 'host' | 'tls'> & { folder: string };

/** The real `serve`, on a loopback port that only the proxies use. */
export interface DemoOrigin {
  scheme: string;
  upstream: Upstream;
  /** Resolves to the code that makes a phone's key staff. */
  delegate(key: string): Promise<string>;
  close(): Promise<void>;
}

/** Unless a key is named, each origin has a new one, and so no staff and no announcements. */
export async function openOrigin(options: SiteOptions): Promise<DemoOrigin> {
  const home = await mkdtemp(join(tmpdir(), 'hopcache-demo-key-'));
  const remove = (): Promise<void> => rm(home, { recursive: true, force: true });
  const { keyPath = join(home, 'key.pem') } = options;
  const scheme = schemeOf(options);
  // Idle prefetch would soon put every talk on every phone, and leave no search to watch.
  const settings = { ...(scheme === 'adaptive' && { prefetchBytes: 0 }), ...options.settings };
  const gateway = await serve({ ...options, settings, keyPath, port: 0, host: '127.0.0.1' }).catch(
    async (error: unknown) => {
      await remove();
      throw error;
    },
  );
  const upstream = new Upstream(new URL(`http://127.0.0.1:${new URL(gateway.url).port}`));
  return {
    scheme,
    upstream,
    async delegate(key) {
      const terms = { key, name: 'Info desk', until: Date.now() + STAFF_MS };
      const { code } = await addStaff(terms, { keyPath });
      await gateway.refresh();
      return code;
    },
    async close() {
      upstream.close();
      await gateway.close();
      await remove();
    },
  };
}

export async function talksIn(folder: string): Promise<Talk[]> {
  const { sessions } = JSON.parse(
    await readFile(join(folder, 'schedule.json'), 'utf8'),
  ) as Schedule;
  return sessions.map(({ id, title }) => ({ key: keyOfTalk(id), title }));
}
