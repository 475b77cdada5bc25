import type { TerminalConfig } from '../core/boundary.ts';
import type { Entry } from '../core/document.ts';
import { isLarge } from './body.ts';
import { CatalogueExchange, type CatalogueSource } from './catalogue-exchange.ts';
import { Driver, type DriverOwner } from './driver.ts';
import type { Link, LinkEvents } from './link.ts';
import { siteIndexOf } from './site-index.ts';

export interface MeshOwner extends Omit<DriverOwner, 'record'> {
  catalogues: CatalogueSource;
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

  /** `entries` is what the store holds. */
  constructor(config: TerminalConfig, entries: readonly Entry[], owner: MeshOwner) {
    const { catalogues } = owner;
    const driver = new Driver(config, { ...owner, record: (key) => catalogues.get(key) });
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
        if (message.type === 'packet') driver.receive(link, message.packet, payload);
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
    for (const entry of entries) this.#dropIfSuperseded(entry);
    this.#showCatalogue();
  }

  /** A newer catalogue invalidates what changed or was removed, renews the rest, and spreads. */
  onNewerCatalogue(): void {
    const ageMs = Date.now() - this.#catalogues.vouchedAt;
    for (const entry of [...this.driver.cache.entries.values()]) {
      if (this.#dropIfSuperseded(entry)) continue;
      const ttlMs = (this.#catalogues.get(entry.key)?.ttlSeconds ?? 0) * 1000;
      this.driver.handle({ type: 'renewed', key: entry.key, ageMs, ttlMs });
    }
    for (const link of this.driver.links.values()) this.#exchange.announce(link);
    this.#showCatalogue();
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
    if (!catalogues.current || catalogues.get(key)?.version === version) return false;
    this.driver.handle({ type: 'invalid', key, version });
    return true;
  }
}
