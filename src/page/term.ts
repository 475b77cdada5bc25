import type { TerminalConfig } from '../core/boundary.ts';
import type { Copy, Entry } from '../core/document.ts';
import { noticeChannel, termLock, type Notice } from '../mesh/bridge-protocol.ts';
import { Mesh } from '../mesh/mesh.ts';
import { Origin } from '../mesh/origin.ts';
import { Overlay } from '../mesh/overlay.ts';
import type { SiteConfig } from '../mesh/site-config.ts';
import { Catalogues } from '../store/catalogues.ts';
import { Database } from '../store/database.ts';
import { Documents } from '../store/documents.ts';
import type { DocumentRecord } from '../trust/record.ts';
import type { Status } from './api.ts';
import type { Preferences } from './preferences.ts';
import { tellWorker } from './registration.ts';
import { Relay } from './relay.ts';
import { terminalConfig } from './terminal-config.ts';
import { UplinkWatch } from './uplink-watch.ts';
import { WorkerLine } from './worker-line.ts';

export type TermStatus = Pick<
  Status,
  'id' | 'neighbours' | 'uplink' | 'signaling' | 'stored' | 'catalogue'
>;

/** A page of many files changes the store many times, and one report covers them all. */
const REPORT_MS = 50;

interface Parts {
  root: URL;
  config: SiteConfig;
  terminal: TerminalConfig;
  entries: Entry[];
  documents: Documents;
  catalogues: Catalogues;
  notices: BroadcastChannel;
  preferences: Preferences;
  /** Aborted when the term ends. */
  life: AbortController;
  report(): void;
}

/** One tab's time as the leader: it runs the browser's terminal, and holds its links. */
export class Term {
  readonly #parts: Parts;
  readonly #mesh: Mesh;
  readonly #overlay: Overlay;
  readonly #relay: Relay;
  readonly #uplink = new UplinkWatch();
  #line: WorkerLine | undefined;
  #isSharing = false;
  #reportTimer: ReturnType<typeof setTimeout> | undefined;

  static async begin(
    root: URL,
    { config, budgetBytes }: { config: SiteConfig; budgetBytes: number },
    preferences: Preferences,
    report: () => void,
  ): Promise<Term> {
    // Listening starts before the store is read, so that no write of the worker's falls between.
    const notices = noticeChannel(root);
    const early: Notice[] = [];
    notices.onmessage = ({ data }) => early.push(data);
    const life = new AbortController();
    const newer = new EventTarget();
    const database = new Database(root.pathname);
    const documents = new Documents(database);
    const catalogues = new Catalogues(database, config.site, () =>
      newer.dispatchEvent(new Event('catalogue')),
    );
    const [terminal, rows] = await Promise.all([
      terminalConfig(config, budgetBytes),
      documents.rows(),
      catalogues.load(),
    ]);
    await holdLock(termLock(terminal.id), life.signal);
    documents.sweep().catch(() => undefined);

    const entries = rows.map(({ entry }) => entry);
    const stores = { documents, catalogues, entries, preferences };
    const term = new Term({ root, config, terminal, notices, life, report, ...stores });
    newer.addEventListener('catalogue', () => term.#onNewerCatalogue(), life);
    notices.onmessage = ({ data }) => term.#onNotice(data);
    for (const notice of early) term.#onNotice(notice);
    return term;
  }

  private constructor(parts: Parts) {
    const { root, config, terminal, catalogues, life } = parts;
    this.#parts = parts;
    this.#relay = new Relay(new Origin(root.href, config.originTimeoutMs), parts.preferences);
    this.#mesh = new Mesh(terminal, parts.entries, {
      store: parts.documents,
      catalogues,
      fetchFromOrigin: (record) => this.#fetchFromOrigin(record),
      linksChanged: () => {
        this.#line?.send({ type: 'neighbours', count: this.#mesh.driver.links.size });
        this.#changed();
      },
      cacheChanged: (added) => {
        if (added !== undefined) this.#line?.send({ type: 'storing', key: added });
        this.#changed();
      },
    });
    const signaling = config.signaling.map((url) => socketUrl(url, root));
    this.#overlay = new Overlay(
      { site: config.site, scheme: config.scheme, id: terminal.id },
      { signaling, iceServers: config.iceServers },
      {
        ...this.#mesh.linkEvents,
        signalingChanged: () => {
          // The origin and its signalling tend to come and go together.
          const isNews = this.#overlay.hasSignaling === (this.#uplink.isUp === false);
          if (isNews && this.#isSharing) this.#uplink.check();
          this.#changed();
        },
        catalogueHint: (number) => number > catalogues.number && this.#uplink.check(),
      },
    );
    const { signal } = life;
    navigator.serviceWorker.addEventListener('controllerchange', () => this.#lead(), { signal });
    addEventListener('online', () => this.#resume(), { signal });
    document.addEventListener('visibilitychange', () => document.hidden || this.#resume(), {
      signal,
    });
    this.#lead();
    this.#uplink.check();
  }

  get status(): TermStatus {
    const { cache, links } = this.#mesh.driver;
    const { budgetBytes } = cache;
    return {
      id: this.#parts.terminal.id,
      neighbours: [...links.keys()],
      uplink: this.#uplink.isUp !== false,
      signaling: this.#overlay.hasSignaling,
      stored: { documents: cache.entries.size, bytes: budgetBytes - cache.freeBytes, budgetBytes },
      catalogue: this.#parts.catalogues.number,
    };
  }

  setSharing(on: boolean): void {
    this.#isSharing = on;
    if (on) this.#overlay.join();
    else this.#overlay.leave();
    this.#offerUplink();
  }

  end(): void {
    this.setSharing(false);
    this.#mesh.driver.stop();
    this.#uplink.stop();
    this.#parts.notices.close();
    this.#parts.life.abort();
  }

  /** Gives the worker a new line to this tab. The last one died with the worker that had it. */
  #lead(): void {
    const { driver } = this.#mesh;
    const { port1, port2 } = new MessageChannel();
    this.#line = new WorkerLine(port1, driver, () => this.#noteUplink(false));
    const state = { neighbours: driver.links.size, uplink: this.#uplink.isUp };
    tellWorker({ hopcache: 'lead', id: this.#parts.terminal.id, ...state }, port2);
  }

  #resume(): void {
    if (this.#isSharing) this.#overlay.join();
    this.#uplink.check();
  }

  #onNotice(notice: Notice): void {
    const { catalogues } = this.#parts;
    switch (notice.type) {
      case 'worker-started':
        return this.#lead();
      case 'catalogue':
        if (notice.number > catalogues.number) catalogues.load().catch(() => undefined);
        return;
      case 'uplink':
        return this.#noteUplink(notice.up);
      case 'used':
        return notice.keys.forEach((key) => this.#mesh.driver.handle({ type: 'used', key }));
      default:
        this.#mesh.driver.handle(notice);
    }
  }

  #onNewerCatalogue(): void {
    const { notices, catalogues } = this.#parts;
    notices.postMessage({ type: 'catalogue', number: catalogues.number } satisfies Notice);
    this.#mesh.onNewerCatalogue();
    this.#changed();
  }

  #noteUplink(up: boolean): void {
    if (!this.#uplink.note(up)) return;
    if (up && this.#isSharing) this.#overlay.join();
    this.#offerUplink();
    this.#changed();
  }

  #offerUplink(): void {
    const up = this.#isSharing && this.#uplink.isUp === true && this.#relay.isWilling;
    this.#mesh.driver.handle({ type: 'uplink', up });
  }

  async #fetchFromOrigin(record: DocumentRecord): Promise<Copy | undefined> {
    const result = this.#relay.isWilling ? await this.#relay.fetch(record) : 'refused';
    if (result === 'failed') this.#uplink.check();
    this.#offerUplink();
    return typeof result === 'string' ? undefined : result;
  }

  #changed(): void {
    if (this.#reportTimer !== undefined) return;
    this.#reportTimer = setTimeout(() => {
      this.#reportTimer = undefined;
      this.#parts.report();
    }, REPORT_MS);
  }
}

/** Resolves once the lock is held. It is let go when `signal` aborts. */
function holdLock(name: string, signal: AbortSignal): Promise<void> {
  return new Promise((held, fail) => {
    const hold = (): Promise<unknown> => {
      held();
      return new Promise((release) => signal.addEventListener('abort', release));
    };
    navigator.locks.request(name, hold).catch(fail);
  });
}

const socketUrl = (url: string, root: URL): string =>
  new URL(url, root).href.replace(/^http/, 'ws');
