import type { CatalogueStore } from '../content/catalogue-store.ts';
import type { Catalogue } from '../content/catalogue.ts';
import type { DocumentRecord } from '../content/record.ts';
import { isSealed, openSealed, type SealedRecord } from '../content/seal.ts';
import { siteIndexOf } from '../content/site-index.ts';
import type { SiteIndex } from '../core/catalogue/site-index.ts';
import type { PollMs } from '../core/catalogue/uplink.ts';
import type { Copy, Entry } from '../core/document.ts';
import type { TerminalConfig } from '../core/terminal/boundary.ts';
import type { TerminalId } from '../core/terminal/packet.ts';
import { Driver, type FetchManner } from './driver.ts';
import type { IncomingPayload } from './link/inbox.ts';
import type { Link, LinkEvents } from './link/link.ts';
import { Overlay, type Network, type NetworkConfig } from './overlay/overlay.ts';
import { CatalogueExchange, type PeerEffect } from './protocols/catalogue/exchange.ts';
import { StandbyAnswers, type StandbyMessage } from './protocols/standby.ts';
import { dispatchTo, type LinkProtocol } from './protocols/table.ts';
import { SealedRecords } from './sealed-records.ts';
import { isLarge, type Body } from './transfer/body.ts';
import type { Store } from './transfer/holdings.ts';

export interface PeerStore {
  documents: Store;
  catalogues: CatalogueStore;
  /** What `documents` holds at the start. */
  rows: readonly { record: DocumentRecord; entry: Entry }[];
}

/** How a host reaches the origin. No promise here ever rejects. */
export interface PeerOrigin {
  /** Fetches the catalogue into the store, and reports the outcome to `noteUplink`. */
  check(): void;
  pollMs?: PollMs;
  /** As a gateway for others, or else because this peer needs the document itself. */
  fetch(record: DocumentRecord, how: FetchManner): Promise<Copy | undefined>;
  /** A fetch in the background is now being waited for. */
  hurry?(key: string): void;
  /** A live site's document, whose record comes with its body. */
  fetchSealed(key: string): Promise<Copy | undefined>;
}

export interface PeerEvents {
  links(): void;
  /** With a key, that document's bytes are about to be written. */
  cache(added?: string): void;
  /** `overlay.hasSignaling` or `overlay.reach` has changed. */
  signaling(): void;
  uplink(up: boolean): void;
  newerCatalogue(before: Catalogue | undefined, after: Catalogue): void;
  /** The digest of the origin's bulletins, or undefined while there is no signalling. */
  bulletinsHint(digest: string | undefined): void;
  /** A neighbour has answered the standby call of this browser's next tab. */
  standby(neighbour: TerminalId, message: StandbyMessage): void;
}

export interface PeerOptions {
  /** The scheme's name, which neighbours must share. */
  scheme: string;
  terminal: TerminalConfig;
  store: PeerStore;
  origin: PeerOrigin;
  network: Network;
  /** Those that the host speaks besides every peer's own. */
  protocols?: LinkProtocol[];
  /** None fires before `createPeer` has returned. */
  on?: Partial<PeerEvents>;
}

/** One member of the mesh, in a tab or in a seed. It opens no connection until sharing is set. */
export const createPeer = (options: PeerOptions): Peer => new Peer(options);

/** A terminal, its catalogue and its links, kept in step. The host supplies all storage and I/O. */
export class Peer {
  readonly id: TerminalId;
  readonly driver: Driver;
  readonly overlay: Overlay;
  readonly standby: StandbyAnswers;
  /** What the overlay tells of each link. */
  readonly linkEvents: LinkEvents;
  /** The current catalogue, as the scheme sees it. */
  index: SiteIndex | undefined;
  readonly #exchange: CatalogueExchange;
  readonly #catalogues: CatalogueStore;
  readonly #origin: PeerOrigin;
  readonly #on: Partial<PeerEvents> = {};
  readonly #sealed = new SealedRecords({
    isHeld: (path) => this.driver.cache.entries.has(path),
    superseded: ({ path, version }) => this.driver.handle({ type: 'invalid', key: path, version }),
  });
  #catalogue: Catalogue | undefined;
  #isSharing = false;
  #relaying = { isWilling: true, isMetered: false };

  constructor({ scheme, terminal, store, origin, network, protocols = [], on = {} }: PeerOptions) {
    const { catalogues, rows } = store;
    this.id = terminal.id;
    this.#catalogues = catalogues;
    this.#origin = origin;
    this.#exchange = new CatalogueExchange(
      catalogues,
      (effect) => this.#perform(effect),
      origin.pollMs,
    );
    const driver = (this.driver = new Driver(terminal, {
      store: store.documents,
      record: (key) => this.#recordOf(key),
      hasUplink: () => this.hasUplink === true,
      fetch: (key, how) => this.#fetch(key, how),
      hurry: origin.hurry,
      cacheChanged: (added) => this.#on.cache?.(added),
    }));
    this.standby = new StandbyAnswers({
      links: driver.links,
      connect: (initiator, onSignal) => this.overlay.connect(initiator, onSignal),
      adopt: (connection, id) => this.overlay.adopt(connection, id, { isReplacement: true }),
      answered: (neighbour, message) => on.standby?.(neighbour, message),
    });
    this.linkEvents = dispatchTo([
      this.#exchange,
      driver.summaries,
      {
        handlers: {
          packet: (link, { packet, sealed }, payload) =>
            sealed
              ? void this.#receiveSealed(link, packet, sealed, payload)
              : driver.receive(link, packet, payload),
        },
        up: (link) => driver.setLink(link, true),
        down: (link) => driver.setLink(link, false),
      },
      driver.large,
      this.standby,
      {
        handlers: { seeds: (link, { body }) => this.overlay.seeds.receive(link, body) },
        up: (link) => this.overlay.seeds.up(link),
        down: (link) => this.overlay.seeds.down(link),
      },
      ...protocols,
      { handlers: {}, up: () => on.links?.(), down: () => on.links?.() },
    ]);
    const own = { site: catalogues.site, scheme, id: terminal.id, addresses: network.addresses };
    this.overlay = new Overlay(own, network, {
      ...this.linkEvents,
      signalingChanged: () => this.#onSignaling(),
      catalogueHint: (number) => this.#exchange.tell({ type: 'hint', number }),
      bulletinsHint: (digest) => on.bulletinsHint?.(digest),
    });

    driver.handle({ type: 'start', entries: rows.map(({ entry }) => entry) });
    for (const { record } of rows) if (isSealed(record)) this.#sealed.set(record);
    catalogues.onChange = () => this.#applyRelease();
    this.#applyRelease();
    this.#on = on;
  }

  /** Whether the origin answered when last asked. Undefined until it has been asked. */
  get hasUplink(): boolean | undefined {
    return this.#exchange.hasUplink;
  }

  get isSharing(): boolean {
    return this.#isSharing;
  }

  /** The one way that a peer learns of its uplink: the outcome of the host's requests to the origin. */
  noteUplink(up: boolean): void {
    this.#exchange.tell({ type: 'uplink', up });
  }

  /** At the start, on waking, and whenever the network may have changed. */
  checkNetwork(): void {
    if (this.#isSharing) this.overlay.resume();
    this.#exchange.tell({ type: 'check' });
  }

  /** With sharing off, it has no link and no signalling, and follows the origin by itself. */
  setSharing(on: boolean): void {
    this.#isSharing = on;
    if (on) this.overlay.join();
    else this.overlay.leave();
    if (!on) this.standby.close();
    this.#tellUplink();
  }

  /** Whether it would spend its uplink on others. By default it would. */
  setRelaying(relaying: { isWilling: boolean; isMetered: boolean }): void {
    this.#relaying = relaying;
    this.#tellUplink();
  }

  /** Its links stay up. */
  configure(config: NetworkConfig): void {
    this.overlay.configure(config);
    if (this.#isSharing) this.overlay.join();
  }

  /** A copy that the host has stored by itself, with its record if that is sealed. */
  obtained(copy: Copy, sealed?: SealedRecord): void {
    if (sealed) this.#sealed.set(sealed);
    this.driver.handle({ type: 'obtained', copy });
  }

  stop(): void {
    this.#catalogues.onChange = undefined;
    this.#exchange.stop();
    this.setSharing(false);
    this.driver.stop();
  }

  #applyRelease(): void {
    const { release } = this.#catalogues;
    // With no catalogue, as after a change of key, what is stored may yet prove current.
    if (!release) return;
    const entries = [...this.driver.cache.entries.values()];
    const copies = entries.filter(({ key }) => !this.#recordOf(key)?.seal);
    this.#exchange.tell({ type: 'release', release, copies });
  }

  #perform(effect: PeerEffect): void {
    switch (effect.type) {
      case 'ask-origin':
        return this.#origin.check();
      case 'uplink':
        this.#tellUplink();
        if (effect.up && this.#isSharing) this.overlay.join();
        return this.#on.uplink?.(effect.up);
      case 'newer': {
        const [before, after] = [this.#catalogue, this.#catalogues.current as Catalogue];
        this.#catalogue = after;
        this.index = siteIndexOf(after);
        this.driver.handle({ type: 'catalogue', catalogue: this.index });
        if ([...after.records].some(isLarge)) this.driver.large.prepare();
        return this.#on.newerCatalogue?.(before, after);
      }
      default:
        this.driver.handle(effect);
    }
  }

  #tellUplink(): void {
    const { isWilling, isMetered } = this.#relaying;
    const willRelay = this.#isSharing && isWilling;
    this.driver.handle({ type: 'uplink', up: this.hasUplink === true, willRelay, isMetered });
  }

  #onSignaling(): void {
    const up = this.overlay.hasSignaling;
    if (!up) this.#on.bulletinsHint?.(undefined);
    if (this.#isSharing) this.#exchange.tell({ type: 'signaling', up });
    this.#on.signaling?.();
  }

  #recordOf(key: string): DocumentRecord | undefined {
    const sealed = this.#sealed.get(key);
    const isAdmitted = sealed && this.#catalogues.current?.admits(sealed);
    return isAdmitted ? sealed : this.#catalogues.get(key);
  }

  async #fetch(key: string, how: FetchManner): Promise<Copy | undefined> {
    const listed = this.#catalogues.get(key);
    if (listed) return this.#origin.fetch(listed, how);
    if (!this.#catalogues.current?.maySeal(key)) return undefined;
    const copy = await this.#origin.fetchSealed(key);
    if (copy) this.#sealed.set((copy.body as Body).record as SealedRecord);
    return copy;
  }

  async #receiveSealed(
    link: Link,
    packet: unknown,
    sealed: unknown,
    payload: IncomingPayload | undefined,
  ): Promise<void> {
    const record = await openSealed(this.#catalogues.site, sealed);
    if (this.driver.links.get(link.neighbour) !== link) return;
    // Without a record the copy is of no known version, and counts as a miss.
    if (record) this.#sealed.offer(record);
    this.driver.receive(link, packet, payload);
  }
}
