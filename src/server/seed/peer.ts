import { WebSocket } from 'ws';
import { BulletinHttpSync } from '../../peer/protocols/bulletins/http-sync.ts';
import { BulletinExchange, type Receipts } from '../../peer/protocols/bulletins/exchange.ts';
import { Mesh } from '../../peer/peer.ts';
import { Origin } from '../../peer/origin/origin.ts';
import { Overlay } from '../../peer/overlay/overlay.ts';
import { socketUrl, type SiteConfig } from '../../content/site-config.ts';
import { baseTerminalConfig } from '../../peer/terminal-config.ts';
import { DEFAULT_SCHEME } from '../../schemes/default-scheme.ts';
import { configureScheme } from '../../schemes/table.ts';
import { Board } from '../../content/staff/board.ts';
import { isSealed } from '../../content/seal.ts';
import type { Warn } from '../failure.ts';
import type { Row } from './disk.ts';
import { SeedSync } from './sync.ts';
import { SeedCatalogues, type SeedStore } from './store.ts';

/** Calls that it makes by itself. The rest of its links are made by visitors. */
const OWN_LINKS = 8;
/** Neighbours can ask a live site's seed for any URL, so there the disk has a limit. */
const LIVE_BUDGET_BYTES = 4 * 2 ** 30;

/** A seed writes no bulletins, so it waits for word of none. */
const NO_RECEIPTS: Receipts = { isUnsent: () => false, heldElsewhere: () => undefined };

export type SeedConfig = Omit<SiteConfig, 'precache'>;

export interface PeerOwner {
  root: URL;
  store: SeedStore;
  maxLinks: number;
  zone: string | undefined;
  /** There may be something new to fetch, or somewhere new to fetch it from. */
  requestRefresh(): void;
  warn: Warn;
}

/** A seed's terminal, for as long as the site's key and settings stay the same. */
export class SeedPeer {
  readonly id: string;
  readonly sync: SeedSync;
  readonly catalogues: SeedCatalogues;
  readonly mesh: Mesh;
  readonly overlay: Overlay;
  readonly #board: Board;
  readonly #httpSync: BulletinHttpSync;
  readonly #life = new AbortController();

  static async start(config: SeedConfig, owner: PeerOwner): Promise<SeedPeer> {
    const { store } = owner;
    const catalogues = await SeedCatalogues.load(store, config.site);
    const peer = new SeedPeer(config, owner, catalogues, await store.disk.rows());
    await peer.#board.offer((await store.read<unknown[]>('bulletins')) ?? []);
    peer.overlay.join();
    return peer;
  }

  private constructor(
    config: SeedConfig,
    owner: PeerOwner,
    catalogues: SeedCatalogues,
    rows: Row[],
  ) {
    const { root, store, requestRefresh, warn } = owner;
    const { disk } = store;
    const { signal } = this.#life;
    const origin = new Origin(root.href, config.originTimeoutMs);
    const sync = new SeedSync({
      root,
      origin,
      catalogues,
      disk,
      mesh: () => this.mesh,
      signal,
      warn,
    });
    const board = new Board(config.site, () => catalogues.current?.signed.content.staff);
    this.sync = sync;
    this.catalogues = catalogues;
    this.#board = board;
    this.#httpSync = new BulletinHttpSync(board, origin, {
      ...NO_RECEIPTS,
      hasUplink: () => sync.hasUplink,
      hasNeighbours: () => this.mesh.driver.links.size > 0,
      carries: () => true,
    });
    board.listen(({ added, removed }) => {
      if (added.length + removed.length > 0)
        void store.save(
          'bulletins',
          board.standing.map(({ signed }) => signed),
        );
    });

    // It fetches everything by itself, so the scheme need not.
    const settings = {
      ...config.settings,
      ...(config.scheme === DEFAULT_SCHEME && { prefetchBytes: 0 }),
    };
    const terminal = {
      ...baseTerminalConfig(settings),
      scheme: configureScheme(config.scheme, settings),
      budgetBytes: config.isLive ? LIVE_BUDGET_BYTES : Number.MAX_SAFE_INTEGER,
      isPinned: (key: string) => catalogues.get(key) !== undefined || sync.crawled.has(key),
    };
    this.id = terminal.id;
    this.mesh = new Mesh(
      terminal,
      rows.map(({ entry }) => entry),
      {
        store: disk,
        catalogues,
        sealed: rows.map(({ record }) => record).filter(isSealed),
        bulletins: new BulletinExchange(board, NO_RECEIPTS),
        fetchFromOrigin: (record) => sync.download(record),
        fetchFromProxy: (key) => sync.relay(key),
        linksChanged: () => void (sync.hasUplink || requestRefresh()),
        cacheChanged: () => undefined,
      },
    );
    let { number } = catalogues;
    catalogues.onNewer = () => {
      this.mesh.onNewerCatalogue();
      if (catalogues.number === number) return;
      ({ number } = catalogues);
      board.review();
      requestRefresh();
    };
    if (catalogues.current) this.mesh.onNewerCatalogue();

    const { maxLinks, zone } = owner;
    this.overlay = new Overlay(
      { site: config.site, scheme: config.scheme, id: terminal.id },
      {
        signaling: config.signaling.map((url) => socketUrl(url, root)),
        iceServers: config.iceServers,
        degree: { links: Math.min(OWN_LINKS, maxLinks), maxLinks },
        zone,
        isSeed: true,
        openSocket,
      },
      {
        ...this.mesh.linkEvents,
        signalingChanged: () => {
          if (!this.overlay.hasSignaling) this.#httpSync.hint(undefined);
          if (this.overlay.hasSignaling !== sync.hasUplink) requestRefresh();
        },
        catalogueHint: (hinted) => hinted > catalogues.number && requestRefresh(),
        bulletinsHint: (digest) => this.#httpSync.hint(digest),
      },
    );
  }

  stop(): void {
    this.#life.abort();
    this.catalogues.onNewer = undefined;
    this.overlay.leave();
    this.mesh.driver.stop();
    this.#httpSync.stop();
  }
}

/** Unlike a browser's, this one throws an error that nobody listens for. */
const openSocket = (url: string): globalThis.WebSocket =>
  new WebSocket(url).on('error', () => undefined) as unknown as globalThis.WebSocket;
