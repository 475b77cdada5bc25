import * as v from 'valibot';
import { isLocalAddress, MAX_SEEDS_NAMED, readAddress } from './address.ts';

export const KNOWN_SEEDS_FORMAT = 1;

const DAY_MS = 24 * 3_600_000;
/** Since it was last scanned or last worked. An event may last a week. */
const LIFE_MS = 7 * DAY_MS;
/** A neighbour's word is dropped after this many dials have failed. */
const HEARD_TRIES = 3;

/** Each kind has places of its own, so that no number of one kind pushes another out. */
const KINDS = ['worked', 'poster', 'heard'] as const;
type Kind = (typeof KINDS)[number];

const row = v.tuple([v.custom<string>(isLocalAddress), v.picklist(KINDS), v.number()]);
const stored = v.object({ format: v.literal(KNOWN_SEEDS_FORMAT), seeds: v.array(row) });

/** Where the list outlives the page. Either may throw. */
export interface SeedMemory {
  load(): string | null;
  save(text: string): void;
}

/** The addresses of seeds: those that the site names, and a bounded few from other sources. */
export class KnownSeeds {
  #configured: readonly string[] = [];
  /** The oldest first. */
  readonly #learned = new Map<string, { kind: Kind; at: number; failures: number }>();
  readonly #memory: SeedMemory | undefined;

  constructor(memory?: SeedMemory) {
    this.#memory = memory;
    try {
      for (const [address, kind, at] of v.parse(stored, JSON.parse(memory?.load() ?? '')).seeds)
        this.#place(address, kind, at);
    } catch {
      // With nothing stored, or nothing readable, the addresses are learned again.
    }
  }

  /** The likeliest to be true come first. */
  get all(): string[] {
    return [...new Set([...this.#configured, ...KINDS.flatMap((kind) => this.#of(kind))])];
  }

  /** Only these are passed on, so a false address gets no farther than the liar's neighbours. */
  get worked(): string[] {
    return this.#of('worked').reverse();
  }

  /** Whether it rests on a neighbour's word alone. */
  isHearsay(address: string): boolean {
    return this.#learned.get(address)?.kind === 'heard' && !this.#configured.includes(address);
  }

  configure(addresses: readonly string[]): void {
    this.#configured = addresses.filter(readAddress).slice(0, MAX_SEEDS_NAMED);
  }

  /** False if it is known already, or may not be taken from a stranger. */
  hear(address: unknown): boolean {
    if (!isLocalAddress(address) || this.all.includes(address)) return false;
    this.#keep(address, 'heard');
    return true;
  }

  scan(address: unknown): void {
    if (isLocalAddress(address) && !this.worked.includes(address)) this.#keep(address, 'poster');
  }

  succeeded(address: string): void {
    if (!isLocalAddress(address)) return;
    const others = this.#of('worked').filter((each) => each !== address);
    // A liar can run seeds that do work, so none gives way until it has been unused for a day.
    const oldestAt = this.#learned.get(others[0] ?? '')?.at ?? 0;
    const hasRoom = others.length < MAX_SEEDS_NAMED || Date.now() - oldestAt > DAY_MS;
    this.#keep(address, hasRoom ? 'worked' : (this.#learned.get(address)?.kind ?? 'heard'));
  }

  failed(address: string): void {
    const known = this.#learned.get(address);
    if (known?.kind !== 'heard' || ++known.failures < HEARD_TRIES) return;
    this.#learned.delete(address);
    this.#save();
  }

  #of(kind: Kind): string[] {
    return [...this.#learned]
      .filter(([, known]) => known.kind === kind && Date.now() - known.at < LIFE_MS)
      .map(([address]) => address);
  }

  #keep(address: string, kind: Kind): void {
    this.#place(address, kind, Date.now());
    this.#save();
  }

  #place(address: string, kind: Kind, at: number): void {
    this.#learned.delete(address);
    this.#learned.set(address, { kind, at, failures: 0 });
    const kept = KINDS.flatMap((each) => this.#of(each).slice(-MAX_SEEDS_NAMED));
    for (const each of this.#learned.keys()) if (!kept.includes(each)) this.#learned.delete(each);
  }

  #save(): void {
    const seeds = [...this.#learned].map(([address, { kind, at }]) => [address, kind, at]);
    try {
      this.#memory?.save(JSON.stringify({ format: KNOWN_SEEDS_FORMAT, seeds }));
    } catch {
      // Storage is blocked or full, so the list lasts as long as the page.
    }
  }
}
