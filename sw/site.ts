import { noticeChannel, type Notice, type Provenance } from '../src/browser/bridge/protocol.ts';
import { isOrdinaryHeader } from '../src/peer/origin/live-protocol.ts';
import { Origin } from '../src/peer/origin/origin.ts';
import type { SiteConfig } from '../src/content/site-config.ts';
import { storeBudget } from '../src/browser/store/budget.ts';
import { Catalogues } from '../src/browser/store/catalogues.ts';
import { Database } from '../src/browser/store/database.ts';
import { Documents } from '../src/browser/store/documents.ts';
import type { DocumentRecord } from '../src/content/record.ts';
import { Hosting } from './routes/hosting.ts';
import { Leader } from './sources/leader.ts';
import { Visitor } from './routes/live/visitor.ts';
import { Notices } from './notices.ts';
import { WorkerStore } from './sources/store.ts';
import { ThirdParties } from './routes/third-party.ts';
import { Uplink } from './sources/uplink.ts';

/** A store that has not opened by now is treated as empty, so that it cannot hang the site. */
const OPEN_MS = 2000;
/** A page asks where it came from as soon as it has loaded, so few need remembering. */
const MAX_PAGES = 64;

/** All that a worker knows of its site. The browser may stop the worker at any time, and lose it. */
export class Site {
  readonly root: URL;
  readonly config: SiteConfig;
  readonly documents: Documents;
  readonly catalogues: Catalogues;
  readonly origin: Origin;
  readonly uplink: Uplink;
  readonly leader: Leader;
  readonly store: WorkerStore;
  readonly notices: Notices;
  readonly hosting = new Hosting(this);
  readonly visitor = new Visitor(this);
  readonly thirdParties = new ThirdParties();
  readonly budgetBytes: Promise<number>;
  /** Resolves when the stored catalogue has been read, or could not be. */
  readonly loaded: Promise<void>;
  isLoaded = false;
  readonly #pages = new Map<string, Provenance | null>();
  /** Versions that the origin does not serve as they were signed, by path. */
  readonly #rewritten = new Map<string, string>();

  /** `lookForUpdate` has the browser ask for a newer worker. */
  constructor(root: URL, config: SiteConfig, lookForUpdate: () => void) {
    const database = new Database(root.pathname);
    const channel = noticeChannel(root);
    this.notices = new Notices(channel);
    const notify = this.notices.send;
    this.root = root;
    this.config = config;
    this.documents = new Documents(database);
    this.catalogues = new Catalogues(database, config.site, () => {
      if (this.isLoaded) notify({ type: 'catalogue', number: this.catalogues.number });
    });
    this.origin = new Origin(root.href, config.originTimeoutMs);
    this.uplink = new Uplink(this.origin, this.catalogues, notify, lookForUpdate);
    this.leader = new Leader(root, (key) => this.store.expect(key));
    this.budgetBytes = storeBudget(config.settings.storeBytes);
    const { documents, budgetBytes } = this;
    this.store = new WorkerStore({
      documents,
      budgetBytes,
      notify,
      admits: (record) => this.catalogues.current?.admits(record) ?? false,
      hasLeader: () => this.leader.isConnected,
    });

    const load = (): Promise<void> => this.catalogues.load().catch(() => undefined);
    const late = new Promise((resolve) => setTimeout(resolve, OPEN_MS));
    this.loaded = Promise.race([load(), late]).then(() => void (this.isLoaded = true));
    channel.onmessage = ({ data }: MessageEvent<Notice>) => {
      if (data.type === 'catalogue' && data.number > this.catalogues.number) void load();
    };
    notify({ type: 'worker-started' });
  }

  contains(url: URL): boolean {
    return url.href.startsWith(this.root.href);
  }

  /** The record of a URL that the publisher shares. */
  recordOf(url: URL): DocumentRecord | undefined {
    if (!this.contains(url)) return this.catalogues.current?.findForeign(url.href);
    return this.catalogues.find(url.pathname.slice(this.root.pathname.length - 1));
  }

  /** Whether a URL is of a proxied site and may be shared, when asked for as `request` does. */
  isLive(url: URL, request?: Request): boolean {
    if (!this.contains(url) || !this.catalogues.current?.maySeal(url.pathname)) return false;
    let isOrdinary = request?.headers.get('accept') !== 'text/event-stream';
    request?.headers.forEach((_value, name) => (isOrdinary &&= isOrdinaryHeader(name)));
    return isOrdinary;
  }

  noteRewritten({ path, version, retired }: DocumentRecord): void {
    if (retired) return;
    this.#rewritten.set(path, version);
    this.notices.send({ type: 'rewritten', paths: [path] });
  }

  /** For a leader that was not yet listening. */
  repeatRewritten(): void {
    const paths = [...this.#rewritten]
      .filter(([path, version]) => this.catalogues.get(path)?.version === version)
      .map(([path]) => path);
    if (paths.length > 0) this.notices.send({ type: 'rewritten', paths });
  }

  /** Null for a page that is no shared document. */
  notePage(clientId: string, provenance: Provenance | null): void {
    this.#pages.set(clientId, provenance);
    const [oldest = ''] = this.#pages.keys();
    if (this.#pages.size > MAX_PAGES) this.#pages.delete(oldest);
  }

  notedPage(clientId: string): Provenance | null | undefined {
    return this.#pages.get(clientId);
  }

  /** A page that this worker did not serve came straight from the origin. */
  provenanceOf(client: Client): Provenance | null {
    const noted = this.#pages.get(client.id);
    if (noted !== undefined) return noted;
    const url = new URL(client.url);
    return this.recordOf(url) || this.isLive(url) ? { detail: 'origin', hops: 0, ageMs: 0 } : null;
  }
}
