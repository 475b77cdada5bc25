import { CatalogueStore } from '../../content/catalogue-store.ts';
import { verifyCatalogue, type Catalogue, type SignedCatalogue } from '../../content/catalogue.ts';
import type { PublicKey } from '../../content/keys.ts';
import { takeRelease, type Release } from '../../core/catalogue/release.ts';
import type { SeedStore } from './store.ts';

type Retired = Release<Catalogue>['retired'];

/** A seed's release, in small files of its folder. */
export class SeedCatalogues extends CatalogueStore {
  readonly #store: SeedStore;

  static async load(store: SeedStore, site: PublicKey): Promise<SeedCatalogues> {
    const catalogues = new SeedCatalogues(store, site);
    const signed = await store.read<SignedCatalogue>('catalogue');
    const catalogue = signed && (await verifyCatalogue(site, signed));
    if (typeof catalogue !== 'object') return catalogues;
    const vouched = await store.read<{ number: number; at: number; withdrawn?: number }>('vouched');
    const retired = await store.read<{ number: number; assets: object }>('retired');
    const isOurs = (file?: { number: number }): boolean => file?.number === catalogue.number;
    catalogues.adopt({
      catalogue,
      vouchedAt: (isOurs(vouched) && vouched?.at) || 0,
      withdrawn: (isOurs(vouched) && vouched?.withdrawn) || undefined,
      retired: new Map(Object.entries((isOurs(retired) && retired?.assets) || {})) as Retired,
    });
    return catalogues;
  }

  private constructor(store: SeedStore, site: PublicKey) {
    super(site);
    this.#store = store;
  }

  async keep(catalogue: Catalogue, vouchedAt: number, confirmedAt?: number): Promise<void> {
    const { number, signed } = catalogue;
    const release = takeRelease(this.release, catalogue, vouchedAt, Date.now(), confirmedAt);
    if (!release) return;
    if (number !== this.number) {
      void this.#store.save('catalogue', signed);
      void this.#store.save('retired', { number, assets: Object.fromEntries(release.retired) });
    }
    this.adopt(release);
    await this.#store.save('vouched', { number, at: vouchedAt, withdrawn: release.withdrawn });
  }
}
