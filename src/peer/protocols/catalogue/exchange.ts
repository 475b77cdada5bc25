import { CLOCK_SLACK_MS } from '../../../core/document.ts';
import { utf8 } from '../../../content/bytes.ts';
import type { Catalogue } from '../../../content/catalogue.ts';
import { deltaFor } from '../../../content/delta.ts';
import type { PublicKey } from '../../../content/keys.ts';
import type { DocumentRecord } from '../../../content/record.ts';
import { Sketch } from '../../../content/sketch.ts';
import { CatalogueRequest, MAX_AGE_MS, type Vouched } from './request.ts';
import type { IncomingPayload } from '../../link/inbox.ts';
import type { LinkMessage } from '../../link/messages.ts';
import type { Link } from '../../link/link.ts';

/** The next neighbour is asked as well once a step of this length has brought too little. */
export const STEP_MS = 250;
const STEP_BYTES = 16 * 1024;
/** However much is arriving, since it may prove to be rubbish. */
const MAX_STEPS = 16;

/** Requests to one neighbour for one number. */
const MAX_TRIES = 2;
/** A try takes at most four sketches, and then the whole. More than that is not answered. */
const MAX_SKETCHES = 4 * MAX_TRIES;

/** The newest catalogue that a terminal has. */
export interface CatalogueSource {
  readonly site: PublicKey;
  readonly current: Catalogue | undefined;
  readonly number: number;
  readonly vouchedAt: number;
  get(path: string): DocumentRecord | undefined;
  /** Never rejects. */
  keep(catalogue: Catalogue, vouchedAt: number): Promise<void>;
}

interface Neighbour {
  /** The numbers last announced: its own, and ours to it. */
  has: number;
  told?: number;
  triesLeft: number;
  /** What it has asked of us since we told it. */
  asked: { sketches: number; wholes: number };
  request?: CatalogueRequest | undefined;
}

/**
 * Spreads the catalogue. Neighbours announce their numbers, and a terminal that is behind asks them
 * in turn, each only when the one before has failed or is slow.
 */
export class CatalogueExchange {
  readonly #catalogues: CatalogueSource;
  /** The one asked longest ago comes first. */
  readonly #neighbours = new Map<Link, Neighbour>();
  /** Passed on while it is still being stored, so that no disk delays the next hop. */
  #verified: Vouched | undefined;
  /** The request that the others wait for. */
  #turn: CatalogueRequest | undefined;

  constructor(catalogues: CatalogueSource) {
    this.#catalogues = catalogues;
  }

  /** For a new link, and for every link when there is a newer catalogue. */
  announce(link: Link): void {
    const neighbour = this.#neighbours.get(link) ?? {
      has: 0,
      triesLeft: 0,
      asked: { sketches: 0, wholes: 0 },
    };
    this.#neighbours.set(link, neighbour);
    const number = this.#number;
    if (neighbour.request && neighbour.request.number <= number) neighbour.request.cancel();
    if (neighbour.told === number) return;
    neighbour.told = number;
    neighbour.asked = { sketches: 0, wholes: 0 };
    link.outbox.send({ type: 'have-catalogue', number });
  }

  forget(link: Link): void {
    this.#neighbours.get(link)?.request?.cancel();
    this.#neighbours.delete(link);
  }

  receive(link: Link, message: LinkMessage, payload: IncomingPayload | undefined): void {
    const neighbour = this.#neighbours.get(link);
    if (message.type === 'catalogue') {
      if (!neighbour?.request?.take({ ...message, payload })) payload?.chunks.cancel();
    } else if (neighbour && message.type === 'want-catalogue') {
      const { asked } = neighbour;
      const isDue = message.sketch ? asked.sketches++ < MAX_SKETCHES : asked.wholes++ < MAX_TRIES;
      if (isDue) this.#answer(link, message.sketch);
    } else if (neighbour && message.type === 'have-catalogue' && message.number > neighbour.has) {
      neighbour.has = message.number;
      neighbour.triesLeft = MAX_TRIES;
      this.#askNext();
    }
  }

  get #newest(): Vouched | undefined {
    const { current, number, vouchedAt } = this.#catalogues;
    if (this.#verified && this.#verified.catalogue.number > number) return this.#verified;
    return current && { catalogue: current, vouchedAt };
  }

  get #number(): number {
    return this.#newest?.catalogue.number ?? 0;
  }

  #answer(link: Link, sketchText: string | undefined): void {
    if (!this.#newest) return;
    const { catalogue, vouchedAt } = this.#newest;
    const isDelta = sketchText !== undefined;
    const sketch = isDelta ? Sketch.parse(sketchText) : undefined;
    if (isDelta && !sketch) return link.close('bad-catalogue');
    const body = sketch ? deltaFor(sketch, catalogue) : catalogue.signed;
    const sinceMs = Date.now() - vouchedAt;
    // After the clock has been set back, the age is unknown.
    const ageMs = sinceMs < -CLOCK_SLACK_MS ? MAX_AGE_MS : Math.max(0, sinceMs);
    const message = { type: 'catalogue', ageMs, isDelta } as const;
    if (!body) return void link.outbox.send(message);
    const bytes = utf8(JSON.stringify(body));
    link.outbox.sendWith(
      { size: bytes.length, contentType: 'application/json', read: () => [bytes] },
      (payload) => ({ ...message, payload }),
    );
  }

  #askNext(): void {
    if (this.#turn) return;
    for (const [link, neighbour] of this.#neighbours) {
      if (neighbour.has <= this.#number || neighbour.request || neighbour.triesLeft <= 0) continue;
      this.#neighbours.delete(link);
      this.#neighbours.set(link, neighbour);
      return void this.#ask(link, neighbour);
    }
  }

  async #ask(link: Link, neighbour: Neighbour): Promise<void> {
    const request = new CatalogueRequest(link, neighbour.has);
    neighbour.triesLeft--;
    neighbour.request = this.#turn = request;
    const running = request.run(this.#catalogues.site, this.#newest?.catalogue);
    const watch = this.#watch(request);
    const result = await running.catch(() => undefined);
    clearInterval(watch);
    neighbour.request = undefined;
    if (typeof result === 'object') this.#take(result);
    else if (result === 'unknown-format') neighbour.triesLeft = 0;
    else if (result) {
      this.forget(link);
      link.close('bad-catalogue');
    }
    this.#passTurn(request);
  }

  #watch(request: CatalogueRequest): ReturnType<typeof setInterval> {
    let steps = 0;
    let dueBytes = STEP_BYTES;
    return setInterval(() => {
      const isSlow = request.receivedBytes < dueBytes && !request.isVerifying;
      dueBytes = request.receivedBytes + STEP_BYTES;
      if (isSlow || ++steps >= MAX_STEPS) this.#passTurn(request);
    }, STEP_MS);
  }

  #passTurn(from: CatalogueRequest): void {
    if (this.#turn === from) this.#turn = undefined;
    this.#askNext();
  }

  #take(vouched: Vouched): void {
    if (vouched.catalogue.number <= this.#number) return;
    this.#verified = vouched;
    for (const link of this.#neighbours.keys()) this.announce(link);
    void this.#catalogues.keep(vouched.catalogue, vouched.vouchedAt);
  }
}
