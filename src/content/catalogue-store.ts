import { isLater, recordIn, type Release } from '../core/catalogue/release.ts';
import type { Catalogue } from './catalogue.ts';
import type { PublicKey } from './keys.ts';
import type { DocumentRecord } from './record.ts';

/** The newest release that a browser or a seed has seen. Only the origin can take it back. */
export abstract class CatalogueStore {
  readonly site: PublicKey;
  release: Release<Catalogue> | undefined;
  /** Runs when `release` is another, or has been renewed. */
  onChange: (() => void) | undefined;

  constructor(site: PublicKey) {
    this.site = site;
  }

  get current(): Catalogue | undefined {
    return this.release?.catalogue;
  }

  get number(): number {
    return this.current?.number ?? 0;
  }

  /** The record that a copy of this path must match. It may be that of a retired asset. */
  get(path: string): DocumentRecord | undefined {
    return this.release && recordIn(this.release, path, Date.now());
  }

  /** Stores what `takeRelease` makes of a verified catalogue, and adopts it. Never rejects. */
  abstract keep(catalogue: Catalogue, vouchedAt: number, confirmedAt?: number): Promise<void>;

  protected adopt(release: Release<Catalogue> | undefined): void {
    if (!release || (this.release && isLater(this.release, release))) return;
    this.release = release;
    this.onChange?.();
  }
}
