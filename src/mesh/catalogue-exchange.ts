import { concat, utf8 } from '../trust/bytes.ts';
import type { Catalogue, CatalogueFault } from '../trust/catalogue.ts';
import type { DocumentRecord } from '../trust/record.ts';
import type { IncomingPayload } from './inbox.ts';
import type { LinkMessage } from './link-protocol.ts';
import type { Link } from './link.ts';

/** Room for about 100,000 documents. */
const MAX_CATALOGUE_BYTES = 32 * 1024 * 1024;

/** The newest catalogue that a terminal has. */
export interface CatalogueSource {
  readonly current: Catalogue | undefined;
  readonly number: number;
  readonly vouchedAt: number;
  get(path: string): DocumentRecord | undefined;
  offer(text: string, ageMs: number): Promise<CatalogueFault | undefined>;
}

/** Spreads the catalogue: neighbours announce their numbers, and the one that is behind asks. */
export class CatalogueExchange {
  readonly #catalogues: CatalogueSource;
  readonly #asked = new WeakSet<Link>();
  /** The number last sent on each link, so that asking again costs us nothing. */
  readonly #sent = new WeakMap<Link, number>();

  constructor(catalogues: CatalogueSource) {
    this.#catalogues = catalogues;
  }

  announce(link: Link): void {
    link.outbox.send({ type: 'have-catalogue', number: this.#catalogues.number });
  }

  receive(link: Link, message: LinkMessage, payload: IncomingPayload | undefined): void {
    if (message.type === 'have-catalogue' && message.number > this.#catalogues.number) {
      this.#asked.add(link);
      link.outbox.send({ type: 'want-catalogue' });
    } else if (message.type === 'want-catalogue') {
      this.#send(link);
    } else if (message.type === 'catalogue' && payload) {
      if (!this.#asked.has(link) || payload.size > MAX_CATALOGUE_BYTES) payload.chunks.cancel();
      // A transfer that breaks off leaves the catalogue to come from another neighbour.
      else this.#take(link, payload, message.ageMs).catch(() => undefined);
    }
  }

  #send(link: Link): void {
    const { current, vouchedAt } = this.#catalogues;
    if (!current || this.#sent.get(link) === current.number) return;
    this.#sent.set(link, current.number);
    const bytes = utf8(JSON.stringify(current.signed));
    const ageMs = Math.max(0, Date.now() - vouchedAt);
    link.outbox.sendWith({ size: bytes.length, read: () => [bytes] }, (payload) => ({
      type: 'catalogue',
      ageMs,
      payload,
    }));
  }

  async #take(link: Link, payload: IncomingPayload, ageMs: number): Promise<void> {
    const chunks: Uint8Array[] = [];
    for await (const chunk of payload.chunks) chunks.push(chunk);
    const fault = await this.#catalogues.offer(new TextDecoder().decode(concat(chunks)), ageMs);
    if (fault && fault !== 'unknown-format') link.close('bad-catalogue');
  }
}
