import { join } from 'node:path';
import { inLanguage } from '../../content/public-site.ts';
import { isTrouble } from '../../peer/origin/live-protocol.ts';
import type { PublishOptions } from '../config/options.ts';
import { freshnessOf, SITE_OPTION_DEFAULTS } from '../config/site-options.ts';
import { crawl, type Lead } from '../crawl/frontier.ts';
import { Reader, type Reply } from '../crawl/reader.ts';
import { Scope } from '../crawl/scope.ts';
import { readSitemap } from '../crawl/sitemap.ts';
import { causeOf, type Warn } from '../failure.ts';
import { digestOf } from '../http/representation.ts';
import { MAX_BODY_BYTES } from '../proxy/body.ts';
import { valueOf } from '../proxy/fields.ts';
import { Upstream } from '../proxy/upstream.ts';
import { copyOf, type Copy, type Copying } from './copy.ts';
import { Shelf } from './shelf.ts';

const BUDGET_BYTES = 2 ** 30;
/** After so many failures in a row, the origin is left in peace until the next pass. */
const MAX_FAILURES = 8;
const MAX_NAMED = 10;

export interface SnapshotOptions {
  origin: URL;
  site: PublishOptions;
  workFolder: string;
  addsScript: boolean;
  signal: AbortSignal;
  warn: Warn;
}

/** A live site's public paths, as a visitor with no credentials gets them. */
export class Snapshot {
  readonly shelf: Shelf;
  readonly scope: Scope;
  readonly upstream: Upstream;
  /** Rises whenever a copy comes, changes or goes. */
  changes = 0;
  readonly #options: SnapshotOptions;
  readonly #reader: Reader;
  readonly #copying: Copying;
  #failures = 0;
  #named = 0;

  constructor(options: SnapshotOptions) {
    const { origin, site, workFolder, addsScript, signal } = options;
    const name = digestOf(Buffer.from([origin, site.originHost, addsScript].join()));
    this.#options = options;
    this.shelf = new Shelf(join(workFolder, `snapshot-${name}`));
    this.scope = new Scope(site);
    this.upstream = new Upstream(origin, site.originHost);
    this.#reader = new Reader(this.upstream, signal);
    this.#copying = { upstream: this.upstream, scope: this.scope, addsScript };
  }

  /** Takes up the last run's copies, less those that are no longer public. */
  async open(): Promise<void> {
    await this.shelf.open();
    for (const [key, { target }] of this.shelf.copies) {
      const lead = this.scope.leadTo(target);
      if (!lead || !this.#keysOf(lead).includes(key)) this.shelf.drop(key);
    }
  }

  /**
   * Follows the sitemap and the links, and fetches what is new or due. Resolves to what could not be
   * read for now, and rejects if the site is down. Either way, its copies stay.
   */
  async pass({ isEager = false, onVisit }: Pass = {}): Promise<string[]> {
    const { site, warn } = this.#options;
    const limit = site.crawlLimit ?? SITE_OPTION_DEFAULTS.crawlLimit;
    const { targets, gapMs } = await readSitemap(this.#reader.read, limit);
    this.#reader.gapMs = gapMs;
    this.#failures = 0;
    const named = [site.offlinePage ?? [], site.essential ?? [], this.scope.site.paths].flat();
    const exact = named
      .map((path) => path.replace(/(?<=\/)\*$/, ''))
      .filter((path) => !path.includes('*'));
    const [reached, troubles] = [new Set<string>(), [] as string[]];
    const gone = new Set<string>();
    const { isCutShort } = await crawl({
      start: ['/', ...exact.map(encodeURI), ...targets].flatMap(
        (each) => this.scope.leadTo(each) ?? [],
      ),
      limit,
      onProgress: onVisit,
      visit: async (lead) => {
        const outcome = isEager || this.isDue(lead) ? await this.#update(lead) : 'kept';
        if (outcome === 'gone') gone.add(lead.key);
        else for (const key of this.#keysOf(lead)) reached.add(key);
        if (outcome instanceof Error) troubles.push(`${lead.key} (${causeOf(outcome)})`);
        if (this.#failures >= MAX_FAILURES) throw outcome;
        return gone.has(lead.key) ? [] : this.#leadsFrom(lead);
      },
    });
    // A site that is being deployed, or has been put behind a password by mistake, has withdrawn nothing.
    if (![...reached].some((key) => this.shelf.copies.get(key)?.status === 200))
      throw new Error(
        troubles[0] ?? 'none of its public paths gives a page to a visitor who is not signed in',
      );
    for (const key of this.shelf.copies.keys()) if (!reached.has(key)) this.#drop(key);
    if (isCutShort)
      warn(
        `The site has more pages and files than are kept. Raise crawlLimit from ${limit}, or exclude some.`,
      );
    return troubles;
  }

  isDue({ key }: Lead): boolean {
    const copy = this.shelf.copies.get(key);
    if (!copy) return true;
    const { ttlSeconds } = freshnessOf(this.#options.site, key.replace(/\?.*/s, ''));
    return (
      Math.abs(Date.now() - copy.checkedAt) >= 1000 * Math.max(ttlSeconds, copy.lifetimeSeconds)
    );
  }

  /** Reads one listed document again. One that has gone waits for a pass, which sees the whole site. */
  async recheck(lead: Lead): Promise<'gone' | undefined> {
    if (!this.shelf.copies.has(lead.key)) return undefined;
    return (await this.#update(lead)) === 'gone' ? 'gone' : undefined;
  }

  /** A copy that is neither kept nor listed. Rejects if the origin is in trouble. */
  async read(lead: Lead): ReturnType<typeof copyOf> {
    return copyOf(await this.#ask(lead, this.scope.site.languages?.[0]), lead, this.#copying);
  }

  #keysOf({ key }: Lead): string[] {
    return [
      key,
      ...(this.scope.site.languages?.slice(1) ?? []).map((each) => inLanguage(key, each)),
    ];
  }

  #leadsFrom(lead: Lead): Lead[] {
    return this.#keysOf(lead)
      .flatMap((key) => this.shelf.copies.get(key)?.leads ?? [])
      .flatMap(([target, role]) => this.scope.leadTo(target, role) ?? []);
  }

  async #ask({ target }: Lead, language: string | undefined, held?: Copy): Promise<Reply> {
    const fields = { ...held?.conditions, ...(language && { 'accept-language': [language] }) };
    const reply = await this.#reader.read(target, fields);
    if (isTrouble(reply.status)) throw new Error(`status ${reply.status}`);
    return reply;
  }

  async #update(lead: Lead): Promise<'kept' | 'gone' | Error> {
    const [first, ...others] = this.scope.site.languages ?? [];
    try {
      const usual = await this.#updateOne(lead, lead.key, first);
      for (const language of others) {
        const key = inLanguage(lead.key, language);
        const copy = usual?.variesByLanguage && (await this.#updateOne(lead, key, language, usual));
        if (usual && !copy) this.#drop(key);
      }
      this.#failures = 0;
      return usual ? 'kept' : 'gone';
    } catch (error) {
      this.#options.signal.throwIfAborted();
      // A page that has never worked says little of the site.
      if (this.shelf.copies.has(lead.key) || !/^status/.test(causeOf(error))) this.#failures++;
      return error as Error;
    }
  }

  async #updateOne(
    lead: Lead,
    key: string,
    language?: string,
    usual?: Copy,
  ): Promise<Copy | undefined> {
    const found = this.shelf.copies.get(key);
    const held = found && (await this.shelf.read(found)) && found;
    const reply = await this.#ask(lead, language, held);
    if (held && reply.status === 304) return Object.assign(held, { checkedAt: Date.now() });
    const made = await copyOf(reply, lead, this.#copying);
    if (!made) return this.#explain(lead, reply);
    const { copy, bytes } = made;
    const { gist, conditions, checkedAt, size } = copy;
    if (gist === usual?.gist) return undefined;
    if (gist === held?.gist) return Object.assign(held, { conditions, checkedAt });
    const { site, warn } = this.#options;
    if (
      this.shelf.bytes - (found?.size ?? 0) + size >
      (site.budgets?.snapshotBytes ?? BUDGET_BYTES)
    ) {
      warn(
        'The public copies have filled their room on disk. Raise budgets.snapshotBytes, or exclude some paths.',
      );
      return held;
    }
    await this.shelf.put(key, copy, bytes);
    this.changes++;
    return copy;
  }

  #explain({ key }: Lead, { status, fields, body }: Reply): undefined {
    const { warn } = this.#options;
    const elsewhere = /^https?:\/\/([^/]+)/.exec(valueOf(fields, 'location') ?? '')?.[1];
    if (key === '/' && elsewhere)
      warn(
        `The home page redirects to ${elsewhere}. If that is the site's name, add --origin-host ${elsewhere}.`,
      );
    if (status === 200 && !body && this.#named++ < MAX_NAMED)
      warn(`${key} is not shared, as it is a stream or is over ${MAX_BODY_BYTES / 2 ** 20} MiB.`);
  }

  #drop(key: string): void {
    if (this.shelf.drop(key)) this.changes++;
  }
}

interface Pass {
  /** Asks about every copy, due or not. */
  isEager?: boolean;
  onVisit?: ((done: number, found: number) => void) | undefined;
}
