import type { Catalogues } from '../../src/browser/store/catalogues.ts';
import {
  CatalogueCheck,
  type CatalogueFile,
  type CheckResult,
} from '../../src/peer/origin/catalogue-check.ts';
import type { Origin } from '../../src/peer/origin/origin.ts';
import { delay } from '../delay.ts';

/** A visitor who clicks quickly need not ask for the catalogue with every page. */
const RECHECK_MS = 10_000;
const DOUBT_MS = 15_000;
/** An origin that sends less, over all of its answers, is as good as down. */
const DRIP_BYTES_A_SECOND = 2000;

export interface UplinkEvents {
  changed(up: boolean): void;
  /** The origin answers, but not with this key's catalogue. It may have another worker. */
  doubted(): void;
}

/**
 * Whether the origin really answers. In a browser only the worker finds that out, since it runs with
 * no tab too, and the leader's peer is told.
 */
export class Uplink {
  /** Undefined until something has been asked of it. */
  isUp: boolean | undefined;
  /** It answers under a new key. The browser may take minutes to let that key's worker take over. */
  hasNewKey = false;
  #checking: Promise<boolean> | undefined;
  #checkedAt = -Infinity;
  #doubtedAt = -Infinity;
  readonly #check: CatalogueCheck;
  readonly #origin: Origin;
  readonly #catalogues: Catalogues;
  readonly #events: UplinkEvents;

  constructor(origin: Origin, catalogues: Catalogues, events: UplinkEvents, file?: CatalogueFile) {
    this.#check = new CatalogueCheck(origin, catalogues, { hasHttpCache: true, file });
    this.#origin = origin;
    this.#catalogues = catalogues;
    this.#events = events;
  }

  get isDown(): boolean {
    return this.isUp === false;
  }

  get isBehind(): boolean {
    return this.#check.isBehind;
  }

  note(up: boolean): void {
    if (up !== this.isUp) this.#events.changed(up);
    this.isUp = up;
  }

  /** Whichever of this worker and a new leader knows of the uplink tells the other. */
  meetLeader(leaderSays: boolean | undefined): void {
    this.isUp ??= leaderSays;
    if (this.isUp !== undefined) this.#events.changed(this.isUp);
  }

  /** Asks the origin for its catalogue, which may be newer, or renew the copies. Never rejects. */
  check(): Promise<boolean> {
    return (this.#checking ??= this.#check.run().then((result) => this.#conclude(result)));
  }

  /** For when a change is known of, which an answer already on its way may predate. */
  async checkAnew(): Promise<boolean> {
    await this.#checking;
    return this.check();
  }

  async checkIfDue(): Promise<void> {
    if (performance.now() - this.#checkedAt > RECHECK_MS) await this.check();
  }

  /** A page may be slow for its own reasons, so it is given up only if the whole origin is silent. */
  async unlessSilent(fetching: Promise<Response>): Promise<Response | undefined> {
    let isAnswered = false;
    const answer = fetching.catch(() => undefined);
    const watched = delay(this.#origin.timeoutMs / 4).then(async () =>
      isAnswered || (await this.check()) || !this.#catalogues.current ? answer : undefined,
    );
    const response = await Promise.race([answer, watched]);
    isAnswered = true;
    return response;
  }

  /**
   * Calls `onSlow` once `fetching` is no longer worth the wait: after one timeout if an old copy is
   * at hand, and otherwise once the origin has only dripped for that long. Nothing is aborted.
   */
  watchPace(fetching: Promise<unknown>, hasOldCopy: boolean, onSlow: () => void): void {
    const origin = this.#origin;
    let { receivedBytes } = origin;
    const stop = (): void => clearInterval(timer);
    const timer = setInterval(() => {
      const bytesASecond = (1000 * (origin.receivedBytes - receivedBytes)) / origin.timeoutMs;
      ({ receivedBytes } = origin);
      const isDripping = bytesASecond < DRIP_BYTES_A_SECOND;
      if (isDripping) this.note(false);
      if (!isDripping && !hasOldCopy) return;
      stop();
      onSlow();
    }, origin.timeoutMs);
    fetching.then(stop, stop);
  }

  #conclude(result: CheckResult): boolean {
    const now = performance.now();
    this.#checking = undefined;
    this.#checkedAt = now;
    this.hasNewKey = result === 'new-key';
    if ((this.hasNewKey || result === 'strange') && now - this.#doubtedAt >= DOUBT_MS) {
      this.#doubtedAt = now;
      this.#events.doubted();
    }
    this.note(result === 'up');
    return result === 'up';
  }
}
