import { CatalogueStore } from '../content/catalogue-store.ts';
import type { Catalogue } from '../content/catalogue.ts';
import { takeRelease } from '../core/catalogue/release.ts';
import { TestChannel } from './link/test-channels.ts';
import type { PeerOptions } from './peer.ts';

export class MemoryCatalogues extends CatalogueStore {
  constructor(site: string, catalogue?: Catalogue, vouchedAt = Date.now()) {
    super(site);
    if (catalogue) void this.keep(catalogue, vouchedAt);
  }

  async keep(catalogue: Catalogue, vouchedAt: number, confirmedAt?: number): Promise<void> {
    this.adopt(takeRelease(this.release, catalogue, vouchedAt, Date.now(), confirmedAt));
  }
}

/** For a peer with no origin and no signalling, whose links are made by hand. */
export const CUT_OFF: Pick<PeerOptions, 'origin' | 'network'> = {
  origin: { check() {}, fetch: async () => undefined, fetchSealed: async () => undefined },
  network: { signaling: [], iceServers: [], connect: () => new TestChannel() },
};
