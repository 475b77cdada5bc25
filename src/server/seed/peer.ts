import { WebSocket } from 'ws';
import { networkOf, type SiteConfig } from '../../content/site-config.ts';
import { Board } from '../../content/staff/board.ts';
import { connectByWebRtc } from '../../peer/link/peer-channel.ts';
import { CatalogueCheck } from '../../peer/origin/catalogue-check.ts';
import { Origin } from '../../peer/origin/origin.ts';
import { createPeer, type Peer } from '../../peer/peer.ts';
import { BulletinExchange, type Receipts } from '../../peer/protocols/bulletins/exchange.ts';
import { BulletinHttpSync } from '../../peer/protocols/bulletins/http-sync.ts';
import type { LinkProtocol } from '../../peer/protocols/table.ts';
import { FROM_SEED, PulseSender } from '../../peer/pulse/sender.ts';
import type { Known } from '../status/census.ts';
import { postsOn, type Crowds } from '../status/crowds.ts';
import { baseTerminalConfig } from '../../peer/terminal-config.ts';
import { DEFAULT_SCHEME } from '../../schemes/default-scheme.ts';
import { configureScheme } from '../../schemes/table.ts';
import type { Warn } from '../failure.ts';
import type { Row } from './disk.ts';
import { SeedCatalogues } from './catalogues.ts';
import type { Listening } from './listen.ts';
import { NativeChannel } from './port/native-channel.ts';
import type { SeedStore } from './store.ts';
import { SeedSync } from './sync.ts';

/** Calls that it makes by itself. The rest of its links are made by visitors. */
const OWN_LINKS = 8;
/** Neighbours can ask a live site's seed for any URL, so there the disk has a limit. */
const LIVE_BUDGET_BYTES = 4 * 2 ** 30;
/** One seed serves a whole crowd, so it may ask the origin often enough that no copy expires. */
const POLL_MS = { least: 1000, most: 30_000 };
/** A seed writes no bulletins, so it waits for word of none. */
const NO_RECEIPTS: Receipts = { isUnsent: () => false, heldElsewhere: () => undefined };

export type SeedConfig = Omit<SiteConfig, 'precache'>;

export interface SeedHost {
  root: URL;
  store: SeedStore;
  listening: Listening;
  crowds: Crowds;
  maxLinks: number;
  zone: string | undefined;
  /** There may be something new to fetch, or somewhere new to fetch it from. */
  requestRefresh(): void;
  warn: Warn;
}

/** A seed's peer, for as long as the site's key and scheme stay the same. */
export class SeedPeer {
  readonly peer: Peer;
  readonly sync: SeedSync;
  readonly catalogues: SeedCatalogues;
  readonly #root: URL;
  readonly #origin: Origin;
  readonly #check: CatalogueCheck;
  readonly #board: Board;
  readonly #httpSync: BulletinHttpSync;
  readonly #pulse: PulseSender;
  readonly #life = new AbortController();

  static async start(config: SeedConfig, host: SeedHost): Promise<SeedPeer> {
    const { store } = host;
    const catalogues = await SeedCatalogues.load(store, config.site);
    const seed = new SeedPeer(config, host, catalogues, await store.disk.rows());
    await seed.#board.offer((await store.read<unknown[]>('bulletins')) ?? []);
    const { id, overlay } = seed.peer;
    seed.peer.setSharing(true);
    host.listening.port.callee = {
      id,
      isFull: () => overlay.isFull,
      take: (connection, caller) => overlay.admit(connection, caller),
    };
    return seed;
  }

  private constructor(config: SeedConfig, host: SeedHost, catalogues: SeedCatalogues, rows: Row[]) {
    const { root, store, listening, crowds, maxLinks, zone, requestRefresh, warn } = host;
    const { disk } = store;
    const { signal } = this.#life;
    signal.addEventListener('abort', () => (listening.port.callee = undefined));
    const origin = (this.#origin = new Origin(root.href, config.originTimeoutMs));
    const sync = new SeedSync({
      root,
      origin,
      catalogues,
      disk,
      peer: () => this.peer,
      signal,
      warn,
    });
    const board = new Board(config.site, () => catalogues.current?.signed.content.staff);
    this.sync = sync;
    this.catalogues = catalogues;
    this.#root = root;
    this.#check = new CatalogueCheck(origin, catalogues);
    this.#board = board;
    this.#httpSync = new BulletinHttpSync(board, origin, {
      ...NO_RECEIPTS,
      hasUplink: () => this.peer.hasUplink === true,
      hasNeighbours: () => this.peer.driver.links.size > 0,
      carries: () => true,
    });
    board.listen(({ added, removed }) => {
      const bulletins = board.standing.map(({ signed }) => signed);
      if (added.length + removed.length > 0) void store.save('bulletins', bulletins);
    });

    const pulse = (this.#pulse = new PulseSender({
      root,
      peer: () => this.peer,
      posts: () => board.standing,
      more: () => {
        const missing = sync.listed.filter(({ path }) => !this.peer.driver.cache.entries.has(path));
        return { seed: { missing: missing.length, addresses: listening.addresses() } };
      },
    }));
    const census: LinkProtocol = {
      handlers: {
        pulse(link, { body }) {
          pulse.receive(link, body);
          crowds.pulsed(config.site, link.neighbour, body);
        },
      },
      up: (link) => void link.outbox.send({ type: 'pulse', body: FROM_SEED }),
      down(link) {
        pulse.down(link);
        crowds.left(config.site, link.neighbour);
      },
    };

    // It fetches everything by itself, so the scheme need not.
    const settings = {
      ...config.settings,
      ...(config.scheme === DEFAULT_SCHEME && { prefetchBytes: 0 }),
    };
    this.peer = createPeer({
      scheme: config.scheme,
      terminal: {
        ...baseTerminalConfig(settings),
        scheme: configureScheme(config.scheme, settings),
        budgetBytes: config.isLive ? LIVE_BUDGET_BYTES : Number.MAX_SAFE_INTEGER,
        isPinned: (key) => catalogues.get(key) !== undefined || sync.crawled.has(key),
      },
      store: { documents: disk, catalogues, rows },
      origin: {
        check: requestRefresh,
        pollMs: POLL_MS,
        fetch: (record) => sync.download(record),
        fetchSealed: (key) => sync.relay(key),
      },
      network: {
        ...networkOf(config, root),
        degree: { links: Math.min(OWN_LINKS, maxLinks), maxLinks },
        zone,
        isSeed: true,
        openSocket,
        connect: connectByWebRtc,
        dialling: { load: async () => NativeChannel.dial, own: listening.addresses },
      },
      protocols: [new BulletinExchange(board, NO_RECEIPTS), census],
      on: {
        links: () => {
          pulse.soon();
          if (!this.peer.hasUplink) requestRefresh();
        },
        signaling: () => pulse.soon(),
        uplink: (up) => up && board.review(),
        newerCatalogue() {
          board.review();
          requestRefresh();
        },
        bulletinsHint: (digest) => this.#httpSync.hint(digest),
      },
    });
  }

  /** For its status page. */
  get known(): Known {
    const [root, catalogue] = [this.#root.href, this.catalogues.number];
    return { root, catalogue, posts: postsOn(this.#board), seed: this.#pulse.read() };
  }

  /** Its links stay up. The scheme's own settings wait for the seed's next start. */
  configure(config: SeedConfig): void {
    this.#origin.timeoutMs = config.originTimeoutMs;
    this.peer.configure(networkOf(config, this.#root));
  }

  /** Takes the origin's catalogue, and then whatever is missing. Never rejects. */
  async refresh(): Promise<void> {
    this.peer.noteUplink((await this.#check.run()) === 'up');
    await this.sync.fill();
    if (!this.#life.signal.aborted) this.#pulse.soon();
  }

  stop(): void {
    this.#life.abort();
    this.peer.stop();
    this.#pulse.stop();
    this.#httpSync.stop();
  }
}

/** Unlike a browser's, this one throws an error that nobody listens for. */
const openSocket = (url: string): globalThis.WebSocket =>
  new WebSocket(url).on('error', () => undefined) as unknown as globalThis.WebSocket;
