import { isIPv4 } from 'node:net';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { isLocalAddress, SEED_PORTS } from '../../peer/dial/address.ts';
import { posterLink } from '../../peer/dial/poster-link.ts';
import { Origin, textOf } from '../../peer/origin/origin.ts';
import { FETCH_DEFAULTS } from '../../core/fetch/defaults.ts';
import { isSameMesh } from '../../content/site-config.ts';
import { checkSettings, integer, SettingError } from '../../schemes/settings.ts';
import { OWN_PATHS } from '../../content/paths.ts';
import { causeOf, GatewayError, warnOnce, type Warn } from '../failure.ts';
import { keepOutOfGit, KEY_FOLDER } from '../keys/git-ignore.ts';
import { checkStatusToken, webUrl } from '../config/options.ts';
import { isLoopback } from '../http/listen.ts';
import { posterFile } from '../ops/poster.ts';
import type { SeedHost, SeedConfig, SeedPeer } from './peer.ts';
import { unlessDiskFull } from './disk.ts';
import { Crowds } from '../status/crowds.ts';
import { openStatusPage } from './status.ts';
import { SeedStore } from './store.ts';

export { SEED_PORTS };
export const SEED_LINKS = { usual: 500, range: [1, 5000] } as const;

/** News comes in bursts, and one refresh covers all that comes in this time. */
const GATHER_MS = 250;
/** With no peer to say when the origin is due. */
const IDLE_POLL_MS = 5000;
/** Far above any real one. */
const MAX_CONFIG_BYTES = 2 ** 20;

export interface SeedOptions {
  /** The site, as visitors open it. */
  url: string;
  /** By default a folder named for the site, in `.hopcache/seeds`. */
  store?: string;
  maxLinks?: number;
  /** The part of the venue that it is in, as named on a poster. */
  zone?: string;
  /** The UDP port on which phones dial it. By default the one that it had before, or else 7441. */
  port?: number;
  /** The IPv4 address to listen on and to give out. By default, all of this computer's. */
  host?: string;
  /** The heading of its poster, and the name of the Wi-Fi that the poster says to join. */
  title?: string;
  wifi?: string;
  /** What its status page asks for. By default it is made from the seed's identity. */
  statusToken?: string;
  /** Called when it starts to answer calls, and whenever this computer's addresses change. */
  onAddresses?(found: SeedAddresses): void;
  /** Called after a look at the origin, if something has changed. */
  onStatus?(status: SeedStatus): void;
  /** `console.warn` by default. */
  onWarning?: Warn;
}

/** How phones come to dial a seed. */
export interface SeedAddresses {
  /** For the site's `seeds` option. */
  addresses: string[];
  /** The site's URL with those addresses, for a QR code. */
  link: string;
  /** The path of a page to print, with that code. Undefined if it could not be written. */
  poster: string | undefined;
}

export interface SeedStatus {
  /** Its name in the mesh. Empty while Hopcache is removed from the site. */
  id: string;
  documents: number;
  /** Those that the catalogue lists, and it lacks. */
  missing: number;
  bytes: number;
  links: number;
  catalogue: number;
  uplink: boolean;
  signaling: boolean;
}

export interface Seed {
  /** The site's root. */
  url: string;
  /** With its token. Undefined if no port could be had for it. */
  statusUrl: string | undefined;
  status(): SeedStatus;
  close(): Promise<void>;
}

function rootOf(text: string): URL {
  const url = webUrl('The site', text);
  return new URL(
    /\.html?$/.test(url.pathname) ? './' : url.origin + url.pathname.replace(/\/?$/, '/'),
    url,
  );
}

async function fetchConfig(root: URL): Promise<SeedConfig> {
  const origin = new Origin(root.href, FETCH_DEFAULTS.originTimeoutMs);
  const { response, chunks } = await origin.open(OWN_PATHS.site, { cache: 'no-cache' });
  const text = await textOf(chunks, MAX_CONFIG_BYTES);
  if (response.ok && /^\{"site":"[\w-]{43}"/.test(text)) return JSON.parse(text) as SeedConfig;
  throw new Error(
    response.status < 500 ? 'it is not a Hopcache site' : `status ${response.status}`,
  );
}

async function loadWebRtc(): Promise<[typeof import('./peer.ts'), typeof import('./listen.ts')]> {
  try {
    return await Promise.all([import('./peer.ts'), import('./listen.ts')]);
  } catch (error) {
    throw new GatewayError(
      'seed',
      `A seed needs the optional package node-datachannel, which did not load: ${causeOf(error)}. ` +
        'Run "npm install node-datachannel".',
    );
  }
}

function statusOf(running: SeedPeer | undefined): SeedStatus {
  const { peer, sync, catalogues } = running ?? {};
  const entries = peer?.driver.cache.entries;
  return {
    id: peer?.id ?? '',
    documents: entries?.size ?? 0,
    missing: sync?.listed.filter(({ path }) => !entries?.has(path)).length ?? 0,
    bytes: [...(entries?.values() ?? [])].reduce((sum, { size }) => sum + size, 0),
    links: peer?.driver.links.size ?? 0,
    catalogue: catalogues?.number ?? 0,
    uplink: peer?.hasUplink ?? false,
    signaling: peer?.overlay.hasSignaling ?? false,
  };
}

async function openStore(options: SeedOptions, root: URL, warn: Warn): Promise<SeedStore> {
  if (options.store !== undefined) return SeedStore.open(options.store, root.href, warn);
  const name = (root.host + root.pathname).replace(/[^\w.-]+/g, '-').replace(/-$/, '');
  const store = await SeedStore.open(join(KEY_FOLDER, 'seeds', name), root.href, warn);
  await keepOutOfGit(join(KEY_FOLDER, 'seeds'), warn).catch(unlessDiskFull);
  return store;
}

/**
 * Runs a peer that keeps a whole site on disk. It resolves once it has all that can be had, and rejects
 * with a `GatewayError` if it has never seen the site and cannot reach it.
 */
export async function seed(options: SeedOptions): Promise<Seed> {
  const { maxLinks = SEED_LINKS.usual, zone, port } = options;
  const warn = warnOnce(options.onWarning ?? console.warn);
  const root = rootOf(options.url);
  checkSettings({ maxLinks }, { maxLinks: integer('maxLinks', ...SEED_LINKS.range) }, 'seed');
  if (port !== undefined) checkSettings({ port }, { port: integer('port', ...SEED_PORTS) }, 'seed');
  if (options.host !== undefined && !isIPv4(options.host))
    throw new SettingError(`host cannot be "${options.host}". It must be an IPv4 address.`);
  checkStatusToken(options.statusToken);
  const [{ SeedPeer: Peer }, { listen }] = await loadWebRtc();
  const store = await openStore(options, root, warn);
  const listening = await listen(store, options, warn);
  const crowds = new Crowds();
  const token = options.statusToken ?? listening.statusToken;
  const page = await openStatusPage(
    { port: listening.port.port, host: options.host, token, crowds },
    warn,
  );

  let config = await store.read<SeedConfig>('site');
  let peer: SeedPeer | undefined;
  let [isClosed, isRefreshDue, reported] = [false, false, ''];
  let announced: string | undefined;
  let wake: (() => void) | undefined;
  const requestRefresh = (): void => ((isRefreshDue = true), wake?.());
  const host: SeedHost = { root, store, listening, crowds, maxLinks, zone, requestRefresh, warn };

  async function announce(): Promise<void> {
    const addresses = listening.addresses();
    if (addresses.join() === announced) return;
    announced = addresses.join();
    const local = addresses.filter(isLocalAddress);
    if (addresses.length === 0)
      warn(
        'This computer has no IPv4 address, so no phone can dial it. Connect it to the network.',
      );
    else if (local.length === 0)
      warn(
        "The seed's address is not a private one, so phones take it only from the site's config.",
      );
    if (isLoopback(root.hostname))
      warn(
        `The poster leads to ${root.host}, which no phone can open. Give the address that visitors open.`,
      );
    const link = posterLink(root.href, local, zone);
    const poster = await store.savePoster(posterFile(link, options));
    options.onAddresses?.({ addresses, link, poster });
  }

  async function look(): Promise<void> {
    const newest = await fetchConfig(root).catch((error: unknown) => {
      if (config) return config;
      const cause =
        error instanceof DOMException
          ? 'no answer in time'
          : causeOf((error as Error).cause ?? error);
      throw new GatewayError(
        'seed',
        `Cannot seed ${root.href}: ${cause}. Give the address that visitors open.`,
      );
    });
    if (JSON.stringify(newest) !== JSON.stringify(config)) {
      if (config && isSameMesh(config, newest) && !newest.isRemoved) peer?.configure(newest);
      else peer = void peer?.stop();
      await store.save('site', (config = newest));
    }
    if (newest.isRemoved) warn(`Hopcache has been removed from ${root.href}, so the seed is idle.`);
    crowds.own(newest.site, () => peer?.known ?? {});
    if (!newest.isRemoved && !isClosed) peer ??= await Peer.start(newest, host);
    if (peer) await announce();
    await peer?.refresh();
    const status = statusOf(peer);
    if (JSON.stringify(status) !== reported && !isClosed) options.onStatus?.(status);
    reported = JSON.stringify(status);
  }

  async function follow(): Promise<void> {
    while (!isClosed) {
      const idle = peer ? undefined : setTimeout(requestRefresh, IDLE_POLL_MS);
      if (!isRefreshDue) await new Promise<void>((resolve) => (wake = resolve));
      clearTimeout(idle);
      if (!isClosed) await delay(GATHER_MS);
      isRefreshDue = false;
      if (!isClosed)
        await look().catch((error: unknown) => warn(`The seed met a fault: ${causeOf(error)}.`));
    }
  }

  async function close(): Promise<void> {
    isClosed = true;
    requestRefresh();
    peer?.stop();
    await Promise.all([listening.port.close(), page?.close(), store.settled()]);
    crowds.close();
  }

  await look().catch((error: unknown) => close().then(() => Promise.reject(error)));
  void follow();
  return {
    url: root.href,
    statusUrl: page?.url,
    status: () => statusOf(peer),
    close,
  };
}
