import type { Found } from '../../core/boundary.ts';
import { exponential, type Random } from '../chance.ts';
import type { Ends } from '../media/medium.ts';
import type { Origin } from './origin.ts';
import { zipfRanks } from './popularity.ts';

interface Open {
  node: number;
  key: string;
  startedAt: number;
}

interface Crowd {
  isOnline(node: number): boolean;
  numberOf(id: string): number | undefined;
}

/** The people at the nodes: what each asks for, and when. */
export class Requests {
  readonly #open = new Map<number, Open>();
  #count = 0;
  readonly #randoms: Random[];
  readonly #rank: (uniform: number) => number;
  readonly #ends: Ends;
  readonly #origin: Origin;
  readonly #crowd: Crowd;

  constructor(ends: Ends, origin: Origin, crowd: Crowd) {
    const { nodes, documents, zipf } = ends.settings;
    this.#ends = ends;
    this.#origin = origin;
    this.#crowd = crowd;
    this.#rank = zipfRanks(documents, zipf);
    this.#randoms = Array.from({ length: nodes }, (_, node) => ends.streams('requests', node));
    for (let node = 0; node < nodes; node++) this.#planNext(node);
  }

  end(request: number, found: Found | undefined): void {
    const { clock, settings, observer } = this.#ends;
    const { node, key, startedAt } = this.#open.get(request) as Open;
    this.#open.delete(request);
    const from = found && this.#crowd.numberOf(found.from);
    const isStale = !!found && found.copy.version !== this.#origin.copy(key, clock.now).version;
    observer.answered({
      node,
      key,
      startedAt,
      tookMs: clock.now - startedAt,
      found,
      from,
      isStale,
    });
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
    if (this.#crowd.isOnline(node)) {
      const request = this.#count++;
      this.#open.set(request, { node, key, startedAt: clock.now });
      observer.requested(node, key);
      tell(node, { type: 'request', request, key, want: 'fresh' });
    } else if (settings.arrivals === 'think') {
      this.#planNext(node);
    }
  }
}
