import { join } from 'node:path';
import {
  byPath,
  MAX_CATALOGUE_BYTES,
  signCatalogue,
  type Catalogue,
  type CatalogueExtras,
} from '../../content/catalogue.ts';
import type { Staff } from '../../content/staff/delegation.ts';
import type { Signer } from '../../content/keys.ts';
import { MAX_UNSPLIT_RECORDS, signHead } from '../../content/parts/head.ts';
import { treeOf, type Tree } from '../../content/parts/tree.ts';
import { matches } from '../../content/path-patterns.ts';
import { documentPath, documentPathOfUrl, OWN_PATHS } from '../../content/paths.ts';
import type { DocumentRecord } from '../../content/record.ts';
import { numberedCatalogue } from './catalogue-number.ts';
import { accessFilesIn, foldersOf, looksPrivate, type AccessFile } from './private-files.ts';
import { documentsOf, type SiteDocument } from './documents.ts';
import { offlineFiles } from './offline-page.ts';
import { isHostFile } from './host-files.ts';
import { GatewayError, type Warn } from '../failure.ts';
import type { Files, Scanner } from './scanner.ts';
import { freshnessOf, type SiteOptions } from '../config/site-options.ts';
import type { ThirdPartyCopies } from './third-party.ts';
import { publicSiteOf } from '../config/presets.ts';
import type { SnapshotRecords } from '../snapshot/records.ts';
import { WELL_KNOWN } from '../files/walk.ts';

/** Of a live site, whose pages a visitor may have a hand in. */
const MAX_NOTED_URLS = 1000;
const MAX_NAMED = 20;

export interface PublisherOptions {
  /** A live site has none. */
  scanner: Scanner | undefined;
  folder: string | undefined;
  /** A live site's public copies. */
  snapshot?: Pick<SnapshotRecords, 'list' | 'foreign' | 'placeOf'> | undefined;
  /** The site's path on its host, if that is known. */
  base: string | undefined;
  /** A build is numbered by the clock, as its files' dates are often those of a checkout. */
  isStatic?: true;
  thirdParty: ThirdPartyCopies;
  site: SiteOptions;
  signer: Signer;
  keyPath: string;
  /** From an earlier run. It stands for as long as nothing in it changes. */
  previous?: Catalogue | undefined;
  staff(): Staff | undefined;
  warn: Warn;
  onCatalogue?(catalogue: Catalogue): void;
}

/** Keeps a site's catalogue in step with its files. */
export class Publisher {
  /** By name on disk, with the copies from other hosts. */
  files: Files = new Map();
  accessFiles: AccessFile[] = [];
  /** The catalogue in parts, if it is large. */
  tree: Tree | undefined;
  readonly #options: PublisherOptions;
  readonly #exclude: string[];
  readonly #noted = new Set<string>();
  #scanned: Files | undefined;
  #documents = new Map<string, SiteDocument>();
  #catalogue: Catalogue | undefined;
  #running: Promise<unknown> = Promise.resolve();
  #queued: Promise<boolean> | undefined;

  constructor(options: PublisherOptions) {
    this.#options = options;
    this.#exclude = (options.site.exclude ?? []).map(documentPath);
    this.#catalogue = options.previous;
  }

  get catalogue(): Catalogue {
    if (!this.#catalogue) throw new Error('The folder has not been scanned yet.');
    return this.#catalogue;
  }

  /** As `Catalogue.find`, but among all that is served. */
  find(pathname: string): SiteDocument | undefined {
    const path = documentPathOfUrl(pathname);
    if (path === undefined) return undefined;
    return this.#documents.get(path) ?? this.#documents.get(`${path}.html`);
  }

  /** Resolves, to whether any file changed, after a scan that began no earlier than this call. */
  refresh(): Promise<boolean> {
    return (this.#queued ??= this.#inTurn(async () => {
      this.#queued = undefined;
      const files = (await this.#options.scanner?.scan()) ?? new Map();
      if (files === this.#scanned) return false;
      await this.#publish(files);
      return true;
    }));
  }

  /** Signs a change of staff. It reads no file, so a revocation does not wait for a missing folder. */
  refreshStaff(): Promise<void> {
    return this.#inTurn(() => this.#publish(this.#scanned ?? new Map()));
  }

  /** URLs on other hosts that a live site's page has turned out to load. */
  async noteForeign(urls: string[]): Promise<void> {
    const { size } = this.#noted;
    for (const url of urls) if (this.#noted.size < MAX_NOTED_URLS) this.#noted.add(url);
    if (this.#noted.size > size) await this.refresh();
  }

  /** Makes the next scan read this document's file again, even if its stamp is the same. */
  distrust({ source }: SiteDocument): void {
    if (source) source.stamp = '';
  }

  async settled(): Promise<void> {
    await this.#running;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#running.then(work);
    this.#running = result.catch(() => undefined);
    return result;
  }

  /** What is in `.well-known` speaks for the host at this moment, so no peer answers for it. */
  #isShared({ path, headers }: DocumentRecord): boolean {
    const paths = headers.location === undefined ? [path] : [path, `${path}/`];
    const patterns = [...this.#exclude, `/${WELL_KNOWN}/*`];
    const isExcluded = patterns.some((pattern) => paths.some((each) => matches(pattern, each)));
    return !isExcluded && !isHostFile(path);
  }

  /** Leaves out what seems not to be for visitors, unless the publisher has asked for it. */
  #withoutPrivate(records: DocumentRecord[]): DocumentRecord[] {
    const { site, warn } = this.#options;
    const asked = (site.share ?? []).map(documentPath);
    // One at the root guards the catalogue too.
    const guarded = this.accessFiles.filter(({ folder, isGuard }) => isGuard && folder !== '/');
    const isPrivate = ({ path }: DocumentRecord): boolean =>
      (looksPrivate(path) ||
        guarded.some(({ folder }) => `${path}/`.startsWith(documentPath(folder)))) &&
      !path.startsWith(`/${OWN_PATHS.thirdParty}`) &&
      !asked.some((pattern) => matches(pattern, path));
    const left = new Set(records.filter(isPrivate));
    const names = [...left].slice(0, MAX_NAMED).map(({ path }) => path);
    if (left.size > MAX_NAMED) names.push(`and ${left.size - MAX_NAMED} more`);
    if (left.size > 0) {
      warn(
        `Not shared, as they look private: ${names.join(', ')}. They are still served to whoever ` +
          'knows the address. Move them out of the folder, or name them with --share or --exclude.',
      );
    }
    return records.filter((record) => !left.has(record));
  }

  async #publish(scanned: Files): Promise<void> {
    const { site, folder, isStatic, scanner, snapshot, thirdParty, warn } = this.#options;
    const folders = foldersOf(scanned.keys());
    if (folder !== undefined) this.accessFiles = await accessFilesIn(folder, folders);
    const places =
      folder === undefined || isStatic
        ? []
        : [...folders, ...scanned.keys()].map((name) => join(folder, name));
    const used = [...scanned.values()].flatMap(({ foreign = [] }) => foreign);
    const copies = [
      ...(await thirdParty.copiesFor([...used, ...this.#noted, ...(snapshot?.foreign ?? [])])),
    ];
    const files = new Map([
      ...scanned,
      ...copies.map(([, { path, file }]) => [path, file] as const),
    ]);
    const documents = await documentsOf(
      files,
      (path) => freshnessOf(site, path),
      this.#documents,
      warn,
    );
    const all = [...documents.values()].map((document) => document.record);
    if (scanner) this.#warnOfIdlePatterns(all);

    const shared = this.#withoutPrivate(all.filter((record) => this.#isShared(record)));
    const records = [...shared, ...((await snapshot?.list()) ?? [])].sort(byPath);
    const tree = records.length > MAX_UNSPLIT_RECORDS ? await treeOf(records) : undefined;
    const offline = await this.#offlineFiles(records, documents);
    const next = await this.#sign(records, tree, places, {
      ...(offline.length > 0 && { offline }),
      ...(copies.length > 0 && {
        thirdParty: Object.fromEntries(copies.map(([url, { path }]) => [url, path])),
      }),
      ...(!scanner && {
        live: {
          exclude: this.#exclude,
          ...(site.share && { share: site.share }),
          ...(snapshot && { public: publicSiteOf(site) }),
        },
      }),
    });
    const isNews = next !== this.#catalogue;
    this.#catalogue = next;
    this.tree = tree;
    this.#scanned = scanned;
    this.#documents = documents;
    this.files = files;
    if (isNews) this.#options.onCatalogue?.(next);
  }

  async #offlineFiles(
    records: DocumentRecord[],
    documents: Map<string, SiteDocument>,
  ): Promise<string[]> {
    const { site, base, snapshot, warn } = this.#options;
    if (site.offlinePage === undefined || records.length === 0) return [];
    const placeOf = (path: string): string | undefined =>
      documents.get(path)?.source?.location ?? snapshot?.placeOf(path);
    const paths = await offlineFiles(site.offlinePage, { records, placeOf, base });
    if (paths.length === 0)
      warn(
        `The offline page ${site.offlinePage} is not one of the shared pages, so the built-in one is used.`,
      );
    return paths;
  }

  async #sign(
    records: DocumentRecord[],
    tree: Tree | undefined,
    places: string[],
    extras: CatalogueExtras,
  ): Promise<Catalogue> {
    const { signer, keyPath, site, staff, warn } = this.#options;
    // A public copy is essential with any query, and in any language.
    const essential = site.essential
      ?.map(documentPath)
      .flatMap((path) =>
        extras.live && !path.endsWith('*') ? [path, `${path}?*`, `${path}#*`] : path,
      );
    const sign = (number: number): Promise<Catalogue> =>
      signCatalogue(
        signer,
        number,
        records,
        staff(),
        essential,
        extras,
        tree && ((content) => signHead(signer, content, tree)),
      );
    // The rest of a catalogue is small beside its records.
    const bytes = records.reduce(
      (sum, each) => sum + Buffer.byteLength(JSON.stringify(each)) + 1,
      0,
    );
    if (bytes > 0.99 * MAX_CATALOGUE_BYTES) {
      const cause = `${records.length} documents make a catalogue of over ${MAX_CATALOGUE_BYTES / 2 ** 20} MiB, which browsers refuse`;
      throw new GatewayError('folder', `${cause}. Share fewer, with --exclude.`);
    }
    return numberedCatalogue({ keyPath, last: this.#catalogue, sign, places, warn });
  }

  #warnOfIdlePatterns(records: DocumentRecord[]): void {
    const { site, warn } = this.#options;
    const { essential = [], exclude = [], share = [], ttlByPath = {}, fallback } = site;
    const lists = {
      essential,
      excluded: exclude,
      shared: share,
      ttlByPath: Object.keys(ttlByPath),
      fallback: fallback === undefined ? [] : [fallback],
    };
    for (const [kind, patterns] of Object.entries(lists)) {
      for (const pattern of patterns.map(documentPath)) {
        if (records.some(({ path }) => matches(pattern, path))) continue;
        warn(`No document matches the ${kind} path ${pattern}.`);
      }
    }
  }
}
