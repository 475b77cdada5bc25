import { concat } from '../../../content/bytes.ts';
import {
  MAX_CATALOGUE_BYTES,
  openCatalogue,
  type Catalogue,
  type CatalogueFault,
} from '../../../content/catalogue.ts';
import { openDelta, sketchesOf } from '../../../content/delta.ts';
import type { PublicKey } from '../../../content/keys.ts';
import type { IncomingPayload } from '../../link/inbox.ts';
import type { Link } from '../../link/link.ts';

/** Stands for any greater age, and for one that is unknown. It renews nothing. */
export const MAX_AGE_MS = 365 * 24 * 60 * 60 * 1000;

/** For an answer to begin. The link watches over its payload. */
const ANSWER_MS = 10_000;

export interface Vouched {
  catalogue: Catalogue;
  /** When the origin gave it out, on this terminal's clock. */
  vouchedAt: number;
}

export interface CatalogueAnswer {
  ageMs: number;
  isDelta?: boolean | undefined;
  payload: IncomingPayload | undefined;
}

/** Gets one neighbour's catalogue: as a delta if some sketch of ours allows it, or else whole. */
export class CatalogueRequest {
  /** The number that the neighbour announced. */
  readonly number: number;
  receivedBytes = 0;
  /** The delay is ours while this is so, and not the neighbour's. */
  isVerifying = false;
  readonly #link: Link;
  #onAnswer: ((answer?: CatalogueAnswer) => void) | undefined;
  #payload: IncomingPayload | undefined;
  #isCancelled = false;

  constructor(link: Link, number: number) {
    this.#link = link;
    this.number = number;
  }

  /** Rejects if the neighbour does not deliver, or the request is cancelled. */
  async run(site: PublicKey, base: Catalogue | undefined): Promise<Vouched | CatalogueFault> {
    for (const sketch of base ? sketchesOf(base) : []) {
      const result = await this.#ask(site, base, sketch);
      // Two records may share a fingerprint, so a delta that fails is nobody's fault.
      if (result === 'bad-delta') break;
      if (result) return result;
    }
    const whole = await this.#ask(site);
    return !whole || whole === 'bad-delta' ? 'malformed' : whole;
  }

  /** False if no answer is due. */
  take(answer: CatalogueAnswer): boolean {
    if (!this.#onAnswer) return false;
    this.#payload = answer.payload;
    this.#onAnswer(answer);
    return true;
  }

  cancel(): void {
    this.#isCancelled = true;
    this.#payload?.chunks.cancel();
    this.#onAnswer?.();
  }

  async #ask(
    site: PublicKey,
    base?: Catalogue,
    sketch?: string,
  ): Promise<Vouched | CatalogueFault | 'bad-delta' | undefined> {
    // The time on the way counts towards the age.
    const askedAt = Date.now();
    const { ageMs, isDelta, payload } = await this.#answerTo(sketch);
    if (!payload) return undefined;
    if (payload.size > MAX_CATALOGUE_BYTES) return 'malformed';
    const chunks: Uint8Array[] = [];
    for await (const chunk of payload.chunks) {
      chunks.push(chunk);
      this.receivedBytes += chunk.length;
    }
    const text = new TextDecoder().decode(concat(chunks));
    this.isVerifying = true;
    const catalogue = await (isDelta && base ? openDelta(base, text) : openCatalogue(site, text));
    this.isVerifying = false;
    if (isDelta && catalogue === 'bad-signature') return 'bad-delta';
    if (typeof catalogue === 'string') return catalogue;
    if (catalogue.number < this.number) return 'malformed';
    return { catalogue, vouchedAt: askedAt - Math.min(ageMs, MAX_AGE_MS) };
  }

  #answerTo(sketch: string | undefined): Promise<CatalogueAnswer> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => this.cancel(), ANSWER_MS);
      this.#onAnswer = (answer) => {
        clearTimeout(timer);
        this.#onAnswer = undefined;
        if (answer) resolve(answer);
        else reject(new Error('The neighbour sent no catalogue.'));
      };
      if (this.#isCancelled || !this.#link.outbox.send({ type: 'want-catalogue', sketch })) {
        this.#onAnswer();
      }
    });
  }
}
