import type { MembershipEffect } from '../../../core/membership/boundary.ts';
import { SILENCE } from '../../../core/membership/limits.ts';
import type { Message } from '../../../core/terminal/packet.ts';
import type { Ends } from './medium.ts';
import type { Page } from './page.ts';

/** Stands for an offer or an answer with its candidates, and is about as long. */
const DESCRIPTION = 'x'.repeat(800);
/** The product's wait for an answer on each old link, when a page has woken. */
export const PROBE_MS = 300;

/** One page's end of a connection. */
export interface End {
  page: Page;
  farPage: Page;
  far?: End;
  isCaller: boolean;
  state: 'calling' | 'spare' | 'neighbour' | 'closed';
  isDoubted: boolean;
  /** Goes up whenever the silence on it begins or ends, which voids the timers of the last. */
  silences: number;
}

/** What simulated WebRTC needs of the medium. */
export interface Wires {
  /** `arrive` runs even if `to` is locked. */
  carry(from: number, to: number, message: Message, arrive: () => void): void;
  /** Traffic that nothing waits for. */
  spend(from: number, to: number, kind: string, bytes: number): void;
  /** `node` has gained or lost a neighbour. The other hears of it in its own time. */
  changed(node: number, other: number, up: boolean): void;
}

type LinkEffect = Extract<
  MembershipEffect,
  { type: 'connect' | 'describe' | 'promote' | 'close' | 'send' }
>;

const isHeard = ({ far }: End): boolean => !!far && far.state !== 'closed' && far.page.isAwake;

/** Connections that are open or opening, and how each end notices that the other has gone silent. */
export class SimulatedLinks {
  readonly #byPage = new Map<Page, Map<string, End>>();
  readonly #ends: Ends;
  readonly #wires: Wires;
  readonly #reaches: (a: number, b: number) => boolean;

  constructor(ends: Ends, wires: Wires, reaches: (a: number, b: number) => boolean) {
    this.#ends = ends;
    this.#wires = wires;
    this.#reaches = reaches;
  }

  of(page: Page | undefined): End[] {
    return [...((page && this.#byPage.get(page)?.values()) ?? [])];
  }

  /** Whether it has a neighbour that would answer. */
  isLinked(page: Page | undefined): boolean {
    return this.of(page).some((end) => end.state === 'neighbour' && isHeard(end));
  }

  perform(page: Page, farPage: Page, effect: LinkEffect): void {
    if (effect.type === 'connect') return this.#connect(page, farPage, effect.isCaller);
    const end = this.#byPage.get(page)?.get(farPage.id) as End;
    switch (effect.type) {
      case 'describe':
        return end.isCaller ? this.#onAnswer(end) : this.#describe(end);
      case 'promote':
        return this.#promote(end);
      case 'close':
        return this.#close(end);
      case 'send': {
        const message = { kind: 'membership', body: effect.message };
        return this.#wires.carry(page.node, farPage.node, message, () => {
          if (end.far?.state === 'closed') return;
          end.far?.page.tell({ type: 'message', from: page.id, message: effect.message });
        });
      }
    }
  }

  open(page: Page, farPage: Page, isCaller = false): End {
    const end: End = { page, farPage, isCaller, state: 'calling', isDoubted: false, silences: 0 };
    this.#byPage.set(page, (this.#byPage.get(page) ?? new Map<string, End>()).set(farPage.id, end));
    return end;
  }

  /** For a channel that has opened with no call, and that each end has taken or refused. */
  greet(near: End | undefined, far: End | undefined): void {
    if (near && far) return this.#join(near, far);
    const end = near ?? far;
    end?.page.after(this.#ends.settings.latencyMs, () => this.lose(end));
  }

  /** A page that is at fault must be awake: one that has only gone to sleep is not banned. */
  lose(end: End, isFault = false): void {
    if (end.state === 'closed' || !end.page.isAwake) return;
    const isBanned = isFault && isHeard(end);
    this.#close(end);
    end.page.tell({ type: 'closed', id: end.farPage.id, isFault: isBanned });
  }

  /** The page has just been frozen. The others take as long to notice as a browser does at most. */
  fallSilent(page: Page): void {
    for (const end of this.of(page)) {
      end.silences++;
      if (end.far?.page.isAwake) this.#awaitWord(end.far);
    }
  }

  /** The page has woken, and asks each link whether its far end is still there. */
  probe(page: Page, sleptMs: number): void {
    const { clock, settings } = this.#ends;
    for (const end of this.of(page)) {
      if (end.state !== 'spare' && end.state !== 'neighbour') continue;
      this.#awaitWord(end, PROBE_MS);
      clock.after(2 * settings.latencyMs, () => {
        if (!page.isAwake || end.state === 'closed' || !isHeard(end)) return;
        for (const each of [end, end.far as End]) {
          each.silences++;
          this.#doubt(each, false);
        }
      });
      if (sleptMs >= 1000 * (SILENCE.dead + slackOf(end))) this.#doubt(end, true);
    }
  }

  /** The page has gone, with no goodbye. */
  forget(page: Page): void {
    for (const end of this.of(page)) {
      if (end.state === 'neighbour') this.#wires.changed(page.node, end.farPage.node, false);
      end.state = 'closed';
    }
    this.#byPage.delete(page);
  }

  #awaitWord(end: End, probeMs?: number): void {
    const { clock } = this.#ends;
    const silence = ++end.silences;
    const doubtMs = probeMs ?? 1000 * (SILENCE.doubt + slackOf(end));
    const deadMs = doubtMs + 1000 * (SILENCE.dead - SILENCE.doubt);
    clock.after(doubtMs, () => end.silences === silence && this.#doubt(end, true));
    clock.after(deadMs, () => end.silences === silence && this.lose(end));
  }

  #doubt(end: End, isDoubted: boolean): void {
    if (end.state === 'closed' || end.isDoubted === isDoubted) return;
    end.isDoubted = isDoubted;
    end.page.tell({ type: 'doubt', id: end.farPage.id, isDoubted });
  }

  #promote(end: End): void {
    const { page, farPage } = end;
    // Terminals go by their node's name, so a link to an earlier page of that node must make way.
    for (const older of this.of(page)) {
      if (older.state !== 'neighbour' || older.farPage.node !== farPage.node) continue;
      older.state = 'spare';
      this.#wires.changed(page.node, farPage.node, false);
    }
    end.state = 'neighbour';
    this.#wires.changed(page.node, farPage.node, true);
  }

  #connect(page: Page, farPage: Page, isCaller: boolean): void {
    const end = this.open(page, farPage, isCaller);
    if (isCaller) this.#describe(end);
    page.after(1000 * SILENCE.connect, () => end.state === 'calling' && this.lose(end));
  }

  #describe(end: End): void {
    const { page, farPage } = end;
    page.after(0, () => {
      if (end.state !== 'calling') return;
      // A virtual range refuses an offer at once, where a real network would let the call time out.
      const isRefused =
        this.#ends.settings.linkByRange && !end.isCaller && !this.#reaches(page.node, farPage.node);
      if (isRefused) return this.lose(end);
      page.tell({ type: 'described', id: farPage.id, data: DESCRIPTION });
    });
  }

  #onAnswer(end: End): void {
    const { page, farPage } = end;
    const far = this.#byPage.get(farPage)?.get(page.id);
    if (far?.state !== 'calling' || far.isCaller || !this.#reaches(page.node, farPage.node)) return;
    this.#ends.clock.after(this.#ends.settings.linkMs, () => this.#join(end, far));
  }

  #join(near: End, far: End): void {
    if ([near, far].some(({ state, page }) => state !== 'calling' || !page.isAwake)) return;
    near.far = far;
    far.far = near;
    near.state = far.state = 'spare';
    near.page.tell({ type: 'up', id: far.page.id });
    far.page.tell({ type: 'up', id: near.page.id });
  }

  #close(end: End): void {
    const { clock, settings } = this.#ends;
    const { page, farPage, far, state } = end;
    end.state = 'closed';
    this.#byPage.get(page)?.delete(farPage.id);
    if (state === 'neighbour') this.#wires.changed(page.node, farPage.node, false);
    if (far) clock.after(settings.latencyMs, () => this.lose(far));
  }
}

const slackOf = ({ state }: End): number => (state === 'neighbour' ? 0 : SILENCE.spare);
