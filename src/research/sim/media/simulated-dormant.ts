import type { MembershipEffect } from '../../../core/membership/boundary.ts';
import type { Random } from '../chance.ts';
import type { Ends } from './medium.ts';
import type { Page } from './page.ts';
import type { End, SimulatedLinks, Wires } from './simulated-links.ts';

/** To make a connection and find its addresses. */
const PREPARE_MS = 100;
/** ICE credentials, a fingerprint and a few addresses. */
const DESCRIPTION_CHARS = 300;
/** From the first check that is answered until both ends have named themselves. */
export const openingMs = (random: Random): number => 100 + 300 * random();
/** ICE, DTLS, SCTP and the two introductions. */
export const HANDSHAKE_BYTES = 5000;
/** ICE gives up on an address after this long. Until then it sends 130 bytes every 50 ms. */
const CHECKING_MS = 15_000;
const CHECK_BYTES_PER_MS = 130 / 50;

/** One node's end of a dormant connection. It is stored, and so may outlast its page. */
interface DormantEnd {
  serial: number;
  page: Page;
  /** The id that the far end had. */
  id: string;
  far?: DormantEnd | undefined;
  madeAt: number;
  isFarCallable: boolean;
  /** Whether the page that made it is listening at the address that the far end remembers. */
  isWaiting: boolean;
  callsUntil: number;
  /** The link that it has become. */
  link?: End;
}

/** What a browser does with dormant connections, and with their stored ends after a reload. */
export class SimulatedDormant {
  /** By node, and then by serial. */
  readonly #held: Map<number, DormantEnd>[];
  readonly #random: Random;
  readonly #ends: Ends;
  readonly #links: SimulatedLinks;
  readonly #wires: Wires;
  readonly #reaches: (a: number, b: number) => boolean;

  constructor(
    ends: Ends,
    links: SimulatedLinks,
    wires: Wires,
    reaches: (a: number, b: number) => boolean,
  ) {
    this.#held = ends.ids.map(() => new Map());
    this.#random = ends.streams('openings');
    this.#ends = ends;
    this.#links = links;
    this.#wires = wires;
    this.#reaches = reaches;
  }

  perform(page: Page, effect: Extract<MembershipEffect, { serial: number }>): void {
    if (effect.type === 'prepare') return this.#prepare(page, effect);
    const end = this.#heldBy(page.node).get(effect.serial) as DormantEnd;
    if (effect.type === 'complete') return void (end.far = this.#described(effect.answer));
    if (effect.type === 'activate') return this.#activate(end);
    if (effect.type === 'attach') end.link = this.#links.open(page, (end.far as DormantEnd).page);
    this.#release(end);
  }

  /** Checks that are still being sent, by this page or to it, can now be answered. */
  wake(page: Page): void {
    for (const end of this.#heldBy(page.node).values()) {
      this.#check(end);
      if (end.far) this.#check(end.far);
    }
  }

  /** A new page takes over the ends that it can call on. It has a new address, so none waits. */
  restore(page: Page): void {
    const held = this.#heldBy(page.node);
    for (const end of held.values()) {
      if (!end.far || !end.isFarCallable) this.#release(end);
      else Object.assign(end, { page, isWaiting: false, callsUntil: -Infinity });
    }
    const { now } = this.#ends.clock;
    const connections = [...held.values()].map(({ serial, id, madeAt }) => ({
      serial,
      id,
      ageMs: now - madeAt,
    }));
    page.tell({ type: 'restored', connections });
  }

  forget(node: number): void {
    for (const end of this.#heldBy(node).values()) this.#release(end);
  }

  #prepare(page: Page, effect: Extract<MembershipEffect, { type: 'prepare' }>): void {
    const { serial, id, offer } = effect;
    this.#heldBy(page.node).set(serial, {
      serial,
      page,
      id,
      far: offer === undefined ? undefined : this.#described(offer),
      madeAt: this.#ends.clock.now,
      isFarCallable: effect.isCallable,
      isWaiting: page.dormancy === 'waits',
      callsUntil: -Infinity,
    });
    const description = `${page.node} ${serial} `.padEnd(DESCRIPTION_CHARS, 'x');
    page.after(PREPARE_MS, () => page.tell({ type: 'prepared', serial, description }));
  }

  #described(description: string): DormantEnd | undefined {
    const [node, serial] = description.split(' ', 2).map(Number) as [number, number];
    return this.#heldBy(node).get(serial);
  }

  #activate(end: DormantEnd): void {
    end.callsUntil = this.#ends.clock.now + CHECKING_MS;
    if (this.#check(end) || !end.far) return;
    const bytes = CHECKING_MS * CHECK_BYTES_PER_MS;
    this.#wires.spend(end.page.node, end.far.page.node, 'activation', bytes);
  }

  /** Opens it if it is being called on and can be answered. */
  #check(end: DormantEnd): boolean {
    const { clock } = this.#ends;
    if (end.callsUntil < clock.now || !this.#isAnswered(end)) return false;
    const far = end.far as DormantEnd;
    this.#wires.spend(end.page.node, far.page.node, 'activation', HANDSHAKE_BYTES);
    clock.after(openingMs(this.#random), () => {
      if (!this.#isAnswered(end)) return;
      end.page.tell({ type: 'opened', serial: end.serial, id: far.page.id });
      far.page.tell({ type: 'opened', serial: far.serial, id: end.page.id });
      this.#links.greet(end.link, far.link);
    });
    return true;
  }

  #isAnswered(end: DormantEnd): boolean {
    const { page, far } = end;
    return (
      far?.far === end &&
      far.isWaiting &&
      this.#heldBy(page.node).has(end.serial) &&
      page.isAwake &&
      far.page.isAwake &&
      this.#reaches(page.node, far.page.node)
    );
  }

  /** The far end is not told. */
  #release(end: DormantEnd): void {
    end.isWaiting = false;
    end.callsUntil = -Infinity;
    this.#heldBy(end.page.node).delete(end.serial);
  }

  #heldBy(node: number): Map<number, DormantEnd> {
    return this.#held[node] as Map<number, DormantEnd>;
  }
}
