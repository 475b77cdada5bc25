import * as v from 'valibot';
import { isFresh, type Entry } from '../../../core/document.ts';
import { count } from '../../../core/terminal/wire.ts';
import { fromBase64Url, toBase64Url, type Bytes } from '../../../content/bytes.ts';
import type { Link } from '../../link/link.ts';
import type { LinkProtocol } from '../table.ts';
import {
  difference,
  emptyListing,
  flip,
  LISTING_BYTES,
  LISTING_SLOTS,
  lists,
  slotOf,
  union,
} from './listing.ts';

/** A page of many files is many changes, and one summary covers them all. */
const BATCH_MS = 50;
/** Expiry is no event, so it is looked for. */
const RECOUNT_MS = 1000;
/** Any more take more bytes than the whole listing. */
const MAX_FLIPS = 900;

const slotNumber = v.pipe(count, v.maxValue(LISTING_SLOTS - 1));
const whole = v.pipe(v.string(), v.length(Math.ceil((LISTING_BYTES * 4) / 3)), v.regex(/^[\w-]*$/));
/** With neither field, as from a later release with another form, the holdings are unknown. */
const summary = v.object({
  all: v.optional(whole),
  flip: v.optional(v.pipe(v.array(slotNumber), v.maxLength(MAX_FLIPS))),
});

interface Exchange {
  sent?: Bytes;
  heard?: Bytes;
}

/**
 * Neighbours tell each other which documents they hold fresh, so that a fetch need not wait for a
 * search that nobody near will answer. It is only a hint about waiting: no search is steered by it.
 */
export class Summaries implements LinkProtocol {
  readonly handlers: LinkProtocol['handlers'] = {
    summary: (link, { body }) => this.receive(link, body),
  };
  onChange: (() => void) | undefined;
  readonly #entries: () => Iterable<Entry>;
  readonly #isSealed: ((key: string) => boolean) | undefined;
  readonly #exchanges = new Map<Link, Exchange>();
  readonly #slots = new WeakMap<Entry, number>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isBatching = false;

  /** A sealed document is listed by its key alone, since whoever wants it knows no version. */
  constructor(entries: () => Iterable<Entry>, isSealed?: (key: string) => boolean) {
    this.#isSealed = isSealed;
    this.#entries = entries;
  }

  /** What the neighbours list between them. Undefined while one of them has not said. */
  get nearby(): Bytes | undefined {
    const heard = [...this.#exchanges.values()].map((exchange) => exchange.heard);
    return heard.every((listing) => listing !== undefined) ? union(heard) : undefined;
  }

  up(link: Link): void {
    this.#exchanges.set(link, {});
    this.#tell();
    this.onChange?.();
  }

  down(link: Link): void {
    this.#exchanges.delete(link);
    this.#tell();
    this.onChange?.();
  }

  holdingsChanged(): void {
    if (this.#isBatching) return;
    this.#tellAfter(BATCH_MS);
    this.#isBatching = this.#exchanges.size > 0;
  }

  receive(link: Link, body: unknown): void {
    const exchange = this.#exchanges.get(link);
    if (!exchange) return;
    const result = v.safeParse(summary, body, { abortEarly: true });
    if (!result.success) return link.close('bad-segment');
    const { all, flip: slots } = result.output;
    if (slots) {
      exchange.heard ??= emptyListing();
      for (const slot of slots) flip(exchange.heard, slot);
    } else {
      exchange.heard = all === undefined ? undefined : fromBase64Url(all);
    }
    this.onChange?.();
  }

  stop(): void {
    this.#exchanges.clear();
    clearTimeout(this.#timer);
  }

  #tellAfter(ms: number): void {
    clearTimeout(this.#timer);
    if (this.#exchanges.size > 0) this.#timer = setTimeout(() => this.#tell(), ms);
  }

  #tell(): void {
    this.#isBatching = false;
    this.#tellAfter(RECOUNT_MS);
    const own = this.#ownListing();
    // A seed's hundreds of links were mostly sent the same listing, so one comparison serves them.
    const differences = new Map<Bytes | undefined, number[]>();
    for (const [link, exchange] of this.#exchanges) {
      const { sent } = exchange;
      const slots = differences.get(sent) ?? difference(sent ?? emptyListing(), own);
      differences.set(sent, slots);
      const body = slots.length > MAX_FLIPS ? { all: toBase64Url(own) } : { flip: slots };
      const isTold = sent !== undefined && slots.length === 0;
      if (isTold || link.outbox.send({ type: 'summary', body })) exchange.sent = own;
    }
  }

  #ownListing(): Bytes {
    const own = emptyListing();
    const now = Date.now();
    for (const entry of this.#entries()) {
      if (!isFresh(entry, now)) continue;
      let slot = this.#slots.get(entry);
      if (slot === undefined) {
        slot = slotOf(entry.key, this.#isSealed?.(entry.key) ? '' : entry.version);
        this.#slots.set(entry, slot);
      }
      if (!lists(own, slot)) flip(own, slot);
    }
    return own;
  }
}
