import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { networkOf } from '../../content/site-config.ts';
import { hostOf } from '../../server/check/folder-host.ts';
import type { Survey } from '../../server/check/survey.ts';
import { serve } from '../../server/serve.ts';

/** Where the browsers open the site. */
export interface Stand {
  root: URL;
  signaling: URL[];
  /** What the drill had to put in place, if the site is not online with Hopcache. */
  note?: string;
  close(): Promise<unknown>;
}

const signalingOf = ({ settings }: Survey, root: URL): URL[] =>
  networkOf(settings, root).signaling.map((url) => new URL(url));

async function asStaticHost(site: Survey, folder: string): Promise<Stand> {
  const { base, read } = await hostOf(folder, Infinity);
  const { fallback } = site.settings;
  const server = createServer(({ url = '', headers }, response) => {
    const isRoute = fallback !== undefined && headers.accept?.includes('text/html');
    read(url)
      .then((reply) => (reply.status === 404 && isRoute ? read(base + fallback.slice(1)) : reply))
      .then(({ status, fields, body }) => response.writeHead(status, fields).end(body))
      .catch(() => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const root = new URL(base, `http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  const close = async (): Promise<void> => server.close().closeAllConnections();
  return {
    root,
    signaling: signalingOf(site, root),
    note: 'The folder was served by a plain file server on this machine.',
    close,
  };
}

/** With a key of its own, and no download from any other host. */
async function asServed({ folder, root, options }: Survey): Promise<Stand> {
  const scratch = await mkdtemp(join(tmpdir(), 'hopcache-drill-'));
  const remove = (): Promise<void> => rm(scratch, { recursive: true, force: true });
  const gateway = await serve({
    ...options,
    ...(folder ? { folder: folder.path } : { origin: root.href }),
    ...{
      thirdParty: [],
      signaling: undefined,
      seeds: undefined,
      onProgress: undefined,
      onThirdParty: undefined,
    },
    ...{ key: undefined, keyPath: join(scratch, 'key.pem'), host: '127.0.0.1', port: 0 },
    onWarning: () => undefined,
  }).catch((error: unknown) => remove().then(() => Promise.reject(error)));
  if (!folder) await gateway.refresh();
  const url = new URL(gateway.url);
  const note =
    'The site was put behind "hopcache serve" on this machine, with your settings and a key made for the drill.';
  return { root: url, signaling: [url], note, close: () => gateway.close().then(remove) };
}

export async function standOf(site: Survey): Promise<Stand> {
  const { isPublished, folder, root } = site;
  if (!isPublished) return asServed(site);
  if (folder) return asStaticHost(site, folder.path);
  return { root, signaling: signalingOf(site, root), close: async () => undefined };
}
