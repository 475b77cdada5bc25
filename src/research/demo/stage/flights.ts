import type { Hop } from '../protocol.ts';

/** A real hop takes a few milliseconds. This is how long the picture gives it. */
export const HOP_MS = 550;
/** A message's trail stays for as long as this many hops take, so that a whole way shows. */
export const TRAIL_HOPS = 9;
const MOST_FLIGHTS = 200;

/** The server's name in a flight. No phone has it. */
export const ORIGIN = 'origin';

export interface Flight extends Omit<Hop, 'kind'> {
  kind: Hop['kind'] | 'origin';
  startsAt: number;
}

/** Slows messages down so that they can be seen, and keeps each after the one that caused it. */
export class Flights {
  #flights: Flight[] = [];

  /** Those still shown, with how far each has come: below 0 until it starts, above 1 once landed. */
  at(now: number): (Flight & { share: number })[] {
    this.#flights = this.#flights.filter(({ startsAt }) => now < startsAt + TRAIL_HOPS * HOP_MS);
    return this.#flights.map((flight) => ({ ...flight, share: (now - flight.startsAt) / HOP_MS }));
  }

  add(hop: Omit<Flight, 'startsAt'>, now: number): void {
    if (hop.kind === 'fetched')
      this.add({ ...hop, from: ORIGIN, to: hop.from, kind: 'origin' }, now);
    const causes = this.#flights.filter(({ to, key }) => to === hop.from && key === hop.key);
    const startsAt = Math.max(now, ...causes.map((cause) => cause.startsAt + HOP_MS));
    if (this.#flights.length < MOST_FLIGHTS) this.#flights.push({ ...hop, startsAt });
  }
}
