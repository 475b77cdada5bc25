import type { Effect, Found } from '../../../core/terminal/boundary.ts';
import { copyOf, type Entry } from '../../../core/document.ts';
import type { Want } from '../../../core/terminal/packet.ts';
import { locate, type Asker, type Prospects } from './locate.ts';
import type { Phone, Venue } from './phone.ts';
import { Race, type Steps } from './race.ts';

/** A phone's service worker: it takes the visitor's requests, and uses the terminal as one source. */
export class Worker {
  readonly #races = new Set<Race>();
  readonly #askers = new Map<number, Asker>();
  #nextRequest = 0;
  #answeredAt = -Infinity;
  readonly #phone: Phone;
  readonly #venue: Venue;

  constructor(phone: Phone, venue: Venue) {
    this.#phone = phone;
    this.#venue = venue;
  }

  fetch(key: string, done: (found: Found | undefined) => void): void {
    const phone = this.#phone;
    const own = this.#open(phone.fresh(key));
    if (own) {
      phone.tell({ type: 'used', key });
      return done(own);
    }
    const race = new Race(this.#venue.ends.clock);
    this.#races.add(race);
    race.run(this.#steps(race, key, done));
  }

  /** Nobody is looking any more, so the fetches under way neither succeed nor fail. */
  abandon(): void {
    for (const race of this.#races) race.abandon();
    this.#races.clear();
  }

  hear(effect: Extract<Effect, { request: number }>): void {
    const asker = this.#askers.get(effect.request);
    if (effect.type === 'promise') {
      this.#answeredAt = this.#venue.ends.clock.now;
      return asker?.promise();
    }
    this.#askers.delete(effect.request);
    asker?.respond(effect.found);
  }

  *#steps(race: Race, key: string, done: (found: Found | undefined) => void): Steps {
    yield* locate(race, this.#prospects(key));
    this.#races.delete(race);
    done(race.winner);
  }

  #prospects(key: string): Prospects {
    const phone = this.#phone;
    const { ends, origin } = this.#venue;
    return {
      size: origin.sizeOf(key),
      delayMs: ends.settings.originDelayMs,
      isListed: phone.neighbours.some((neighbour) => neighbour.fresh(key)),
      latencyMs: phone.latencyMs,
      isOriginDown: () => phone.isUplinkUp === false,
      quietMs: () => ends.clock.now - this.#answeredAt,
      search: (want, asker) => this.#search(key, want, asker),
      download: (done) => this.#download(key, done),
      expired: () => {
        const own = this.#open(phone.cache?.entries.get(key));
        if (own) phone.tell({ type: 'used', key });
        return own;
      },
    };
  }

  #open(entry: Entry | undefined): Found | undefined {
    const { now } = this.#venue.ends.clock;
    return entry && { copy: copyOf(entry, now), source: 'local', from: this.#phone.id, hops: 0 };
  }

  #search(key: string, want: Want, asker: Asker): void {
    if (this.#phone.neighbours.length === 0) return asker.respond(undefined);
    const request = this.#nextRequest++;
    this.#askers.set(request, asker);
    this.#phone.tell({ type: 'request', request, key, want });
  }

  #download(key: string, done: (found: Found | undefined) => void): () => void {
    const phone = this.#phone;
    return phone.download(key, phone.cache?.entries.has(key) ?? false, (copy) => {
      if (copy) phone.tell({ type: 'obtained', copy });
      done(copy && { copy, source: 'origin', from: phone.id, hops: 0 });
    });
  }
}
