import { TokenBucket } from '../../../core/limits/token-bucket.ts';
import type { TerminalId } from '../../../core/terminal/packet.ts';
import { SeenFloods } from '../../../core/terminal/seen.ts';
import type { DocumentRecord } from '../../../content/record.ts';
import type { Link } from '../../link/link.ts';
import { tell, type OfKind, type Route } from './messages.ts';

/** How long answers are taken. */
const LISTEN_MS = 5000;

/** What one neighbour may have answered or passed on: scouts and their answers together. */
export const SCOUT_BURST = 100;
const SCOUTS_A_SECOND = 20;

export interface ScoutsOwner {
  id: TerminalId;
  hopLimit: number;
  links: ReadonlyMap<TerminalId, Link>;
  random(): number;
  holdsWhole(key: string, version: string): boolean;
}

/**
 * Finds routes to the holders of a document, by a flood of its own. A scheme's search ends at the
 * first holder, and many schemes have no way to look for a second.
 */
export class Scouts {
  readonly #owner: ScoutsOwner;
  readonly #seen = new SeenFloods();
  readonly #listeners = new Map<number, (route: Route) => void>();
  readonly #buckets = new WeakMap<Link, TokenBucket>();

  constructor(owner: ScoutsOwner) {
    this.#owner = owner;
  }

  send({ path: key, version }: DocumentRecord, hops: number, found: (route: Route) => void): void {
    const id = Math.floor(this.#owner.random() * 2 ** 30);
    this.#listeners.set(id, found);
    setTimeout(() => this.#listeners.delete(id), LISTEN_MS);
    this.#spread({ kind: 'scout', id, key, version, path: [], hopsLeft: hops });
  }

  receive(link: Link, message: OfKind<'scout' | 'holder'>): void {
    const bucket = this.#buckets.get(link) ?? new TokenBucket(SCOUT_BURST, SCOUTS_A_SECOND);
    this.#buckets.set(link, bucket);
    if (!bucket.spend(performance.now())) return;
    if (message.kind === 'scout') this.#onScout(link, message);
    else this.#onHolder(link, message);
  }

  #onScout(link: Link, scout: OfKind<'scout'>): void {
    const owner = this.#owner;
    const { id, key, version, path } = scout;
    if (path.at(-1) !== link.neighbour) return link.close('bad-segment');
    if (path.length > owner.hopLimit || path.includes(owner.id)) return;
    if (!this.#seen.add(id, performance.now())) return;
    // A holder would answer every pull that came its way, so those behind it are of no use.
    if (!owner.holdsWhole(key, version)) return this.#spread(scout);
    tell(link, { kind: 'holder', id, back: path.slice(0, -1), route: [] });
  }

  #onHolder(link: Link, { id, back, route: onward }: OfKind<'holder'>): void {
    const owner = this.#owner;
    const route = [link.neighbour, ...onward];
    const whole = [...back, owner.id, ...route];
    if (whole.length > owner.hopLimit + 1 || new Set(whole).size < whole.length) return;
    const next = back.at(-1);
    if (next === undefined) this.#listeners.get(id)?.(route);
    else tell(owner.links.get(next), { kind: 'holder', id, back: back.slice(0, -1), route });
  }

  #spread(scout: OfKind<'scout'>): void {
    const { id, hopLimit, links } = this.#owner;
    if (scout.hopsLeft === 0 || scout.path.length >= hopLimit) return;
    const next = { ...scout, path: [...scout.path, id], hopsLeft: scout.hopsLeft - 1 };
    for (const [neighbour, link] of links) if (!next.path.includes(neighbour)) tell(link, next);
  }
}
