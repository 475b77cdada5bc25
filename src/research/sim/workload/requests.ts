import { WANT } from '../../../core/terminal/packet.ts';
import type { Found } from '../../../core/terminal/boundary.ts';
import { exponential, type Random } from '../chance.ts';
import type { Ends, Medium } from '../media/medium.ts';
import type { Outcome } from '../observer.ts';
import type { Origin } from './origin.ts';
import { zipfRanks } from './popularity.ts';

interface Open {
  node: number;
  key: string;
  startedAt: number;
}

export function outcomeOf(
  { node, key, startedAt }: Open,
  found: Found | undefined,
  { clock, numberOf }: Ends,
  origin: Origin,
): Outcome {
  const from = found && numberOf(found.from);
  const isStale = !!found && found.copy.version !== origin.copy(key, clock.now).version;
  return { node, key, startedAt, tookMs: clock.now - startedAt, found, from, isStale };
}

/** The people at the nodes: what each asks for, and when. */
export class Requests {
  readonly #open = new Map<number, Open>();
  #count = 0;
  readonly #randoms: Random[];
  readonly #rank: (uniform: number) => number;
  readonly #ends: Ends;
  readonly #origin: Origin;
  readonly #medium: Medium;

  constructor(ends: Ends, origin: Origin, medium: Medium) {
    const { nodes, documents, zipf } = ends.settings;
    this.#ends = ends;
    this.#origin = origin;
    this.#medium = medium;
    this.#rank = zipfRanks(documents, zipf);
    this.#randoms = Array.from({ length: nodes }, (_, node) => ends.streams('requests', node));
    for (let node = 0; node < nodes; node++) this.#planNext(node);
  }

  end(request: number, found: Found | undefined): void {
    const { clock, settings, observer } = this.#ends;
    const open = this.#open.get(request) as Open;
    const { node, key, startedAt } = open;
    this.#open.delete(request);
    observer.answered(outcomeOf(open, found, this.#ends, this.#origin));
    if (!found && settings.retry) {
      clock.at(Math.max(clock.now, startedAt + 1000 * settings.timeout), () =>
        this.#ask(node, key),
      );
    } else if (settings.arrivals === 'think') {
      this.#planNext(node);
    }
  }

  #planNext(node: number): void {
    const { clock, settings } = this.#ends;
    const random = this.#randoms[node] as Random;
    const key = this.#origin.keyOf(this.#rank(random()));
    clock.after(1000 * exponential(settings.interval, random), () => {
      if (settings.arrivals === 'poisson') this.#planNext(node);
      this.#ask(node, key);
    });
  }

  #ask(node: number, key: string): void {
    const { clock, settings, observer, tell } = this.#ends;
    if (this.#medium.isOnline(node)) {
      const request = this.#count++;
      this.#open.set(request, { node, key, startedAt: clock.now });
      observer.requested(node, key);
      tell(node, { type: 'request', request, key, want: WANT.copyOrFetch });
    } else if (settings.arrivals === 'think') {
      this.#planNext(node);
    }
  }
}
