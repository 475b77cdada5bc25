import type { TerminalConfig } from '../core/terminal/boundary.ts';
import type { Copy, Entry } from '../core/document.ts';
import type { DocumentRecord } from '../content/record.ts';
import { openSealed, type SealedRecord } from '../content/seal.ts';
import { isLarge, type Body } from './transfer/body.ts';
import { CatalogueExchange, type CatalogueSource } from './protocols/catalogue/exchange.ts';
import { Driver, type DriverOwner } from './driver.ts';
import type { IncomingPayload } from './link/inbox.ts';
import type { Link, LinkEvents } from './link/link.ts';
import { SealedRecords } from './sealed-records.ts';
import { siteIndexOf } from '../content/site-index.ts';

export interface MeshOwner extends Omit<DriverOwner, 'record' | 'fetch'> {
  catalogues: CatalogueSource;
  /** The records of the stored documents that no catalogue lists. */
  sealed?: readonly SealedRecord[];
  /** Neither ever rejects. The second is for a proxied document, whose record comes with its body. */
  fetchFromOrigin(record: DocumentRecord): Promise<Copy | undefined>;
  fetchFromProxy?(key: string): Promise<Copy | undefined>;
  bulletins?: {
    meet(link: Link): void;
    receive(link: Link, body: unknown): void;
    forget(link: Link): void;
  };
  linksChanged(): void;
}

/** A terminal, its catalogue and its links, kept in step. Who makes the links is not its concern. */
export class Mesh {
  readonly driver: Driver;
  /** For every link that is made. */
  readonly linkEvents: LinkEvents;
  readonly #exchange: CatalogueExchange;
  readonly #catalogues: CatalogueSource;
  readonly #sealed = new SealedRecords({
    isHeld: (path) => this.driver.cache.entries.has(path),
    superseded: ({ path, version }) => this.driver.handle({ type: 'invalid', key: path, version }),
  });

  /** `entries` is what the store holds. */
  constructor(config: TerminalConfig, entries: readonly Entry[], owner: MeshOwner) {
    const { catalogues } = owner;
    const driver = new Driver(config, {
      ...owner,
      record: (key) => this.#recordOf(key),
      fetch: (key) => this.#fetch(key, owner),
    });
    this.driver = driver;
    this.#catalogues = catalogues;
    this.#exchange = new CatalogueExchange(catalogues);
    this.linkEvents = {
      up: (link) => {
        this.#exchange.announce(link);
        driver.setLink(link, true);
        owner.bulletins?.meet(link);
        owner.linksChanged();
      },
      message: (link, message, payload) => {
        if (message.type === 'packet' && message.sealed)
          void this.#receiveSealed(link, message, payload);
        else if (message.type === 'packet') driver.receive(link, message.packet, payload);
        else if (message.type === 'blocks') driver.large.receive(link, message.body, payload);
        else if (message.type === 'summary') driver.summaries.receive(link, message.body);
        else if (message.type === 'bulletins') owner.bulletins?.receive(link, message.body);
        else this.#exchange.receive(link, message, payload);
      },
      close: (link) => {
        if (!link.wasUp) return;
        this.#exchange.forget(link);
        owner.bulletins?.forget(link);
        driver.setLink(link, false);
        owner.linksChanged();
      },
    };
    driver.handle({ type: 'start', entries });
    for (const record of owner.sealed ?? []) this.#sealed.set(record);
    for (const entry of entries) this.#dropIfSuperseded(entry);
    this.#showCatalogue();
  }

  /** A newer catalogue invalidates what changed or was removed, renews the rest, and spreads. */
  onNewerCatalogue(): void {
    const ageMs = Date.now() - this.#catalogues.vouchedAt;
    for (const entry of [...this.driver.cache.entries.values()]) {
      if (this.#dropIfSuperseded(entry) || this.#recordOf(entry.key)?.seal) continue;
      const ttlMs = (this.#catalogues.get(entry.key)?.ttlSeconds ?? 0) * 1000;
      this.driver.handle({ type: 'renewed', key: entry.key, ageMs, ttlMs });
    }
    for (const link of this.driver.links.values()) this.#exchange.announce(link);
    this.#showCatalogue();
  }

  /** A copy that the driver's owner has stored by itself, with its record if that is sealed. */
  obtained(copy: Copy, sealed?: SealedRecord): void {
    if (sealed) this.#sealed.set(sealed);
    this.driver.handle({ type: 'obtained', copy });
  }

  #recordOf(key: string): DocumentRecord | undefined {
    const sealed = this.#sealed.get(key);
    const isAdmitted = sealed && this.#catalogues.current?.admits(sealed);
    return isAdmitted ? sealed : this.#catalogues.get(key);
  }

  async #fetch(key: string, owner: MeshOwner): Promise<Copy | undefined> {
    const listed = this.#catalogues.get(key);
    if (listed) return owner.fetchFromOrigin(listed);
    if (!this.#catalogues.current?.maySeal(key)) return undefined;
    const copy = await owner.fetchFromProxy?.(key);
    if (copy) this.#sealed.set((copy.body as Body).record as SealedRecord);
    return copy;
  }

  async #receiveSealed(
    link: Link,
    { packet, sealed }: { packet: unknown; sealed?: unknown },
    payload: IncomingPayload | undefined,
  ): Promise<void> {
    const record = await openSealed(this.#catalogues.site, sealed);
    if (this.driver.links.get(link.neighbour) !== link) return;
    // Without a record the copy is of no known version, and counts as a miss.
    if (record) this.#sealed.offer(record);
    this.driver.receive(link, packet, payload);
  }

  #showCatalogue(): void {
    const { current } = this.#catalogues;
    if (!current) return;
    this.driver.handle({ type: 'catalogue', catalogue: siteIndexOf(current) });
    if ([...current.records].some(isLarge)) this.driver.large.prepare();
  }

  #dropIfSuperseded({ key, version }: Pick<Entry, 'key' | 'version'>): boolean {
    const catalogues = this.#catalogues;
    // With no catalogue, as after a change of key, what is stored may yet prove current.
    if (!catalogues.current || this.#recordOf(key)?.version === version) return false;
    this.driver.handle({ type: 'invalid', key, version });
    return true;
  }
}
