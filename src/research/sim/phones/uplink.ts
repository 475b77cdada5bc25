import type { Copy } from '../../../core/document.ts';
import type { SiteIndex } from '../../../core/catalogue/site-index.ts';
import { BLOCK_BYTES, type Ends } from '../media/medium.ts';
import { finite, type SimSettings } from '../settings.ts';
import type { Origin } from '../workload/origin.ts';

/** The product's `originTimeoutMs`: an origin that is silent for this long counts as down. */
const SILENCE_MS = 4000;

export const outageAt = ({ duration, outage }: SimSettings): number =>
  1000 * duration * finite(outage);

/** A catalogue, and when the origin vouched for it. */
export interface Release {
  catalogue: SiteIndex;
  vouchedAt: number;
}

/** The venue's way to the origin. It is slow, and from the outage on it answers nothing. */
export class Uplink {
  readonly failsAt: number;
  #last: Release | undefined;
  readonly #ends: Ends;
  readonly #origin: Origin;
  readonly #bytesPerMs: number;
  readonly #silenceMs: number;

  /** One that `isAbsent` refuses everything at once, from the start. */
  constructor(ends: Ends, origin: Origin, isAbsent = false) {
    const { settings } = ends;
    this.failsAt = isAbsent ? 0 : outageAt(settings);
    this.#silenceMs = isAbsent ? settings.latencyMs : SILENCE_MS;
    this.#ends = ends;
    this.#origin = origin;
    this.#bytesPerMs = 125 * settings.uplinkMegabits;
  }

  /** What the origin would answer if it were asked for its catalogue now. */
  get release(): Release {
    const { now } = this.#ends.clock;
    return (this.#last = { catalogue: this.#origin.catalogue(now), vouchedAt: now });
  }

  /** The newest that any phone has had. */
  get lastRelease(): Release {
    return this.#last ?? this.release;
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
