import type { Entry } from '../../core/document.ts';
import { BackOff } from '../../core/limits/back-off.ts';
import type { Want } from '../../core/terminal/packet.ts';
import type { Node } from '../../core/terminal/scheme.ts';

const HOUR_MS = 3_600_000;
/** Between tries of a document that keeps failing after it troubled the origin or a holder. */
const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 15 * 60_000;
/** A larger document counts as found at its first block, and may break off afterwards. */
export const PUSHED_BYTES = 2 ** 20;
/** No host reports how much of a failed transfer came, so it is taken to run at 100 Mbit/s. */
const FAST_BYTES_PER_MS = 12_500;

interface Charge {
  readonly key: string;
  readonly at: number;
  bytes: number;
  state: 'searching' | 'arriving' | 'failed';
}

type Sized = Pick<Entry, 'key' | 'size'>;

/**
 * What a terminal may still fetch unasked. A try is charged in full when it starts, in case the page
 * closes, and the bytes come back an hour later. A try that fails is charged only half of what it may
 * have moved. That leaves room for another, and keeps endless failures within twice the cap.
 */
export class PrefetchBudget {
  leftBytes: number;
  readonly hourlyBytes: number;
  /** The last hour's, less those that have succeeded for good or cost nothing. */
  readonly #charges = new Set<Charge>();
  readonly #backOff = new BackOff(FIRST_WAIT_MS, LONGEST_WAIT_MS);
  readonly #node: Node;
  readonly #onFailure: ((size: number) => void) | undefined;

  constructor(node: Node, hourlyBytes: number, onFailure?: (size: number) => void) {
    this.#node = node;
    this.#onFailure = onFailure;
    this.leftBytes = this.hourlyBytes = hourlyBytes;
    for (const { ageMs, bytes } of node.prefetchLog?.recent() ?? []) {
      this.leftBytes -= bytes;
      node.after(HOUR_MS - ageMs, () => (this.leftBytes += bytes));
    }
  }

  /** A document's own failures may pay for half of its next try, or a large one would get none. */
  covers({ key, size }: Sized): boolean {
    if (size <= this.leftBytes) return true;
    if (size > 2 * this.leftBytes) return false;
    const failed = this.#chargesOf(key, 'failed');
    return size <= failed.reduce((sum, { bytes }) => sum + bytes, this.leftBytes);
  }

  /** False for a while after a failure, and while a large download is still under way. */
  isDue({ key, size }: Sized): boolean {
    if (size > PUSHED_BYTES && this.#chargesOf(key, 'searching').length > 0) return false;
    return this.#backOff.mayTry(key, this.#node.now);
  }

  prefetch({ key, size }: Sized, want: Want, done?: (isFound: boolean) => void): void {
    const node = this.#node;
    const charge: Charge = { key, at: node.now, bytes: size, state: 'searching' };
    this.#charges.add(charge);
    this.leftBytes -= size;
    node.prefetchLog?.add(size);
    this.#expireLater(charge);
    node.prefetch(key, want, ({ isFound, wasPromised, originMs }) => {
      if (!isFound) {
        const pushedBytes = wasPromised ? PUSHED_BYTES : 0;
        this.#fail(charge, pushedBytes + (originMs ?? 0) * FAST_BYTES_PER_MS);
      } else if (size > PUSHED_BYTES && originMs === undefined) {
        charge.state = 'arriving';
      } else {
        this.#charges.delete(charge);
        this.#backOff.succeeded(key);
      }
      done?.(isFound);
    });
  }

  /** A stored copy has been declared invalid. If its version is still listed, it broke off. */
  invalidated({ key, version }: Entry): void {
    const node = this.#node;
    for (const charge of this.#chargesOf(key, 'arriving')) {
      charge.state = 'failed';
      // A catalogue that supersedes it comes next.
      node.after(0, () => {
        if (node.catalogue?.get(key)?.version !== version) return void this.#charges.delete(charge);
        this.#fail(charge, PUSHED_BYTES + (node.now - charge.at) * FAST_BYTES_PER_MS);
      });
    }
  }

  #fail(charge: Charge, mostBytes: number): void {
    const { now, prefetchLog } = this.#node;
    const size = charge.bytes;
    charge.state = 'failed';
    charge.bytes = Math.ceil(Math.min(size, Math.max(0, mostBytes)) / 2);
    this.leftBytes += size - charge.bytes;
    prefetchLog?.refund(size - charge.bytes, now - charge.at);
    if (mostBytes === 0) this.#charges.delete(charge);
    else this.#backOff.failed(charge.key, now);
    this.#onFailure?.(size);
  }

  /** Its own method, so that the timer holds on to nothing else for an hour. */
  #expireLater(charge: Charge): void {
    this.#node.after(HOUR_MS, () => {
      this.leftBytes += charge.bytes;
      charge.bytes = 0;
      this.#charges.delete(charge);
    });
  }

  #chargesOf(key: string, state: Charge['state']): Charge[] {
    return [...this.#charges].filter((charge) => charge.key === key && charge.state === state);
  }
}
