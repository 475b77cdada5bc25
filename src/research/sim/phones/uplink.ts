import type { Copy } from '../../../core/document.ts';
import type { Listing } from '../../../core/catalogue/release.ts';
import { FETCH_DEFAULTS } from '../../../core/fetch/defaults.ts';
import type { SiteIndex } from '../../../core/catalogue/site-index.ts';
import { BLOCK_BYTES, type Ends } from '../media/medium.ts';
import type { Wifi } from '../media/wifi.ts';
import { finite, type SimSettings } from '../settings.ts';
import type { Origin } from '../workload/origin.ts';

export const outageAt = ({ duration, outage }: SimSettings): number =>
  1000 * duration * finite(outage);

/** A catalogue's bytes for each document, as signed and as an origin would compress it. */
export const RECORD_BYTES = { plain: 220, compressed: 80 };

/** One version of the site's catalogue, as the catalogue machine and as a scheme see it. */
export interface SimCatalogue extends Listing {
  index: SiteIndex;
}

/** The venue's way to the origin. It is slow, and from the outage on it answers nothing. */
export class VenueUplink {
  readonly failsAt: number;
  #last: SimCatalogue | undefined;
  #shortestTtlSeconds: number | undefined;
  readonly #ends: Ends;
  readonly #origin: Origin;
  readonly #wifi: Wifi | undefined;
  readonly #bytesPerMs: number;
  readonly #silenceMs: number;

  /** One that `isAbsent` refuses everything at once, from the start. */
  constructor(ends: Ends, origin: Origin, wifi: Wifi | undefined, isAbsent = false) {
    const { settings } = ends;
    this.failsAt = isAbsent ? 0 : outageAt(settings);
    this.#silenceMs = isAbsent ? settings.latencyMs : FETCH_DEFAULTS.originTimeoutMs;
    this.#ends = ends;
    this.#origin = origin;
    this.#wifi = wifi;
    this.#bytesPerMs = 125 * settings.uplinkMegabits;
  }

  /** What the origin would answer if it were asked for its catalogue now. */
  get catalogue(): SimCatalogue {
    const index = this.#origin.catalogue(this.#ends.clock.now);
    if (index === this.#last?.index) return this.#last;
    const ttlSecondsOf = (key: string): number => this.#origin.ttlMsOf(key) / 1000;
    this.#shortestTtlSeconds ??= index.documents.reduce(
      (least, { key }) => Math.min(least, ttlSecondsOf(key) || Infinity),
      Infinity,
    );
    return (this.#last = {
      index,
      number: index.number,
      shortestTtlSeconds: this.#shortestTtlSeconds,
      hashedAssets: [],
      get(path) {
        const version = index.get(path)?.version;
        return version === undefined
          ? undefined
          : { path, version, ttlSeconds: ttlSecondsOf(path) };
      },
    });
  }

  /** The newest that any phone has had. */
  get lastCatalogue(): SimCatalogue {
    return this.#last ?? this.catalogue;
  }

  /** Counts the whole catalogue, which is all that an origin can send of a new release. */
  list(node: number): void {
    const bytes = RECORD_BYTES.compressed * this.#ends.settings.documents;
    this.#ends.observer.listed(node, bytes);
    this.#wifi?.spend(bytes, 1);
  }

  /** A request with no body to speak of. */
  ask(done: (isUp: boolean) => void): void {
    const { clock, settings } = this.#ends;
    const isUp = clock.now + settings.originMs < this.failsAt;
    clock.after(isUp ? settings.originMs : this.#silenceMs, () => done(isUp));
  }

  /**
   * Answers when the first block is in, as the product does. A version that `isHeld` costs no body.
   * Returns a function that aborts the download; what was sent until then stays counted.
   */
  download(node: number, key: string, isHeld: boolean, done: (copy?: Copy) => void): () => void {
    const { clock, settings, observer } = this.#ends;
    const askedAt = clock.now;
    const bytes = isHeld ? 0 : this.#origin.sizeOf(key);
    const endsAt = askedAt + settings.originMs + Math.min(bytes, BLOCK_BYTES) / this.#bytesPerMs;
    const isUp = endsAt < this.failsAt;
    let isOpen = true;
    const close = (isWhole: boolean): boolean => {
      if (!isOpen) return false;
      isOpen = false;
      // An abort takes as long to reach the origin as the request did.
      const sendingMs = Math.max(0, Math.min(clock.now, this.failsAt) - askedAt);
      const sent = isWhole ? bytes : Math.min(bytes, Math.ceil(sendingMs * this.#bytesPerMs));
      if (sent > 0) observer.downloaded(node, sent, askedAt);
      this.#wifi?.spend(sent, 1);
      return true;
    };
    if (askedAt < this.failsAt) observer.fetched(node, key);
    clock.at(isUp ? endsAt : Math.max(askedAt, this.failsAt) + this.#silenceMs, () => {
      if (!close(isUp)) return;
      // The product's records do not say when a document last changed.
      done(isUp ? { ...this.#origin.copy(key, clock.now), unchangedMs: undefined } : undefined);
    });
    return () => void close(false);
  }
}
