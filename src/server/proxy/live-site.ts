import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { SERVE_DEFAULTS, type ServeOptions } from '../config/options.ts';
import { causeOf, GatewayError, type Warn } from '../failure.ts';
import { workFolderOf } from '../files/work-folder.ts';
import type { Handler } from '../http/site-handler.ts';
import { Keeper } from '../snapshot/keeper.ts';
import { SnapshotRecords } from '../snapshot/records.ts';
import { Snapshot } from '../snapshot/snapshot.ts';
import type { ProxyOptions } from './gate.ts';
import { Proxy } from './index.ts';
import { PublicProxy } from './public/index.ts';

/** A small site is whole before the server says that it is ready. A large one goes on afterwards. */
const FIRST_PASS_MS = 5000;

export interface LiveSite {
  handler(files: Handler): Handler;
  upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): boolean;
  /** Never rejects. */
  start(): Promise<unknown>;
  refresh(): Promise<unknown>;
  close(): Promise<unknown>;
}

export interface LivePlan {
  /** Present if the site has `public` paths. */
  records?: SnapshotRecords;
  open(options: ProxyOptions): LiveSite;
}

const idle = async (): Promise<void> => undefined;

/** Chooses how a live site is served, and takes up the copies that the last run left. */
export async function planLiveSite(origin: URL, site: ServeOptions, warn: Warn): Promise<LivePlan> {
  if (!site.public?.length) {
    return {
      open(options) {
        const proxy = new Proxy(options);
        const [handler, close] = [proxy.handler.bind(proxy), async () => proxy.close()];
        return { handler, upgrade: proxy.upgrade, start: idle, refresh: idle, close };
      },
    };
  }
  if (site.redis !== undefined)
    warn(
      'With "public", run one instance. Each makes copies of its own, which the others cannot serve.',
    );
  const stop = new AbortController();
  const { signal } = stop;
  const workFolder = workFolderOf(site.keyPath ?? SERVE_DEFAULTS.keyPath);
  const snapshot = new Snapshot({ origin, site, workFolder, addsScript: true, signal, warn });
  await snapshot.open().catch((error: unknown) => {
    const cause = `Cannot keep the public copies in ${workFolder}: ${causeOf(error)}.`;
    throw new GatewayError('output', `${cause} Give --key a place that can be written to.`);
  });
  const records = new SnapshotRecords(snapshot.shelf, site);
  return {
    records,
    open(options) {
      const keeper = new Keeper({
        snapshot,
        site,
        signal,
        warn,
        publish: () => options.publisher.refresh(),
      });
      const proxy = new PublicProxy({ ...options, snapshot, records, keeper });
      return {
        handler: (files) => proxy.handler(files),
        upgrade: proxy.upgrade,
        start: site.remove
          ? idle
          : () => Promise.race([keeper.start(), delay(FIRST_PASS_MS, undefined, { ref: false })]),
        refresh: () => keeper.pass(true),
        close() {
          stop.abort();
          proxy.close();
          snapshot.upstream.close();
          return keeper.settled();
        },
      };
    },
  };
}
