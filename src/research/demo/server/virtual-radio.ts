import { LRUCache } from 'lru-cache';
import { distance, RANGE } from '../layout.ts';
import type { Phone } from './phone.ts';

/** A terminal sheds links past eight, so pairing more would only make them come and go. */
const MOST_NEIGHBOURS = 6;
/** Time for both ends to report a new link, or for a fault to pass. */
const REST_MS = 1500;
/** A pairing may cross with a call that the two make by themselves, so one failure says nothing. */
const FAILURES_TO_TELL = 3;
/** A phone that is unlocked has this long to link by itself. */
const WAKING_MS = 8000;

/** The presenter's virtual radio: it pairs phones that are in range, and cuts links that are not. */
export class VirtualRadio {
  range: number = RANGE.usual;
  readonly #owners = new LRUCache<string, Phone>({ max: 4096 });
  readonly #busy = new Set<string>();
  readonly #waking = new WeakMap<Phone, NodeJS.Timeout>();
  #failures = 0;
  readonly #phones: ReadonlyMap<string, Phone>;
  readonly #onProblem: (message: string) => void;

  constructor(phones: ReadonlyMap<string, Phone>, onProblem: (message: string) => void) {
    this.#phones = phones;
    this.#onProblem = onProblem;
  }

  claim(ufrag: string, phone: Phone): void {
    if (!this.#owners.has(ufrag)) this.#owners.set(ufrag, phone);
  }

  /** Whether the phone may link to that end of a connection. */
  reaches(phone: Phone, ufrag: string): boolean {
    const owner = this.#owners.get(ufrag);
    return owner !== undefined && this.#isNear(phone, owner);
  }

  /** After any move. */
  cutLinks(): void {
    for (const phone of this.#phones.values()) {
      const far = [...this.#owners].filter(([, owner]) => !this.#isNear(phone, owner));
      phone.tell({ type: 'cut', ufrags: far.map(([ufrag]) => ufrag) });
    }
  }

  /** Frames share one thread, so none can be stopped. A locked phone is hidden, and out of all range. */
  setLocked(phone: Phone, isLocked: boolean): void {
    if (isLocked === (phone.lock === 'locked')) return;
    phone.lock = isLocked ? 'locked' : 'waking';
    phone.tell({ type: 'lock', isLocked });
    this.cutLinks();
    clearTimeout(this.#waking.get(phone));
    const giveUp = (): void => void (phone.lock === 'waking' && (phone.lock = 'awake'));
    this.#waking.set(phone, setTimeout(giveUp, WAKING_MS).unref());
  }

  makeLinks(): void {
    const all = [...this.#phones.values()];
    for (const phone of all.filter(({ lock }) => lock === 'waking')) {
      if (all.some((other) => phone.isLinkedTo(other) && other.isLinkedTo(phone)))
        phone.lock = 'relinked';
    }
    const free = all.filter(
      ({ snapshot, lock }) =>
        snapshot && snapshot.neighbours.length < MOST_NEIGHBOURS && lock !== 'waking',
    );
    for (const [at, one] of free.entries()) {
      for (const other of free.slice(at + 1)) {
        const isWanted =
          this.#isNear(one, other) && !one.isLinkedTo(other) && !other.isLinkedTo(one);
        if (isWanted && !this.#busy.has(one.name) && !this.#busy.has(other.name))
          void this.#pair(one, other);
      }
    }
  }

  #isNear(one: Phone, other: Phone): boolean {
    if (one.lock === 'locked' || other.lock === 'locked') return false;
    return this.#phones.get(other.name) === other && distance(one.place, other.place) <= this.range;
  }

  /** The product's own pairing, with the codes carried for them. So it works with the uplink cut. */
  async #pair(one: Phone, other: Phone): Promise<void> {
    const names = [one.name, other.name];
    for (const name of names) this.#busy.add(name);
    let restMs = 0;
    try {
      await one.ask('accept', await other.ask('join', await one.ask('invite')));
      this.#failures = 0;
    } catch (error) {
      restMs = REST_MS;
      if (++this.#failures === FAILURES_TO_TELL)
        this.#onProblem(`Cannot link. ${(error as Error).message}`);
    }
    setTimeout(
      () => {
        for (const name of names) this.#busy.delete(name);
        this.makeLinks();
      },
      restMs || REST_MS / 5,
    ).unref();
  }
}
