import type { MembershipEffect, MembershipInput } from '../../../core/membership/boundary.ts';
import { SILENCE } from '../../../core/membership/limits.ts';
import { Membership } from '../../../core/membership/membership.ts';
import type { MembershipMessage } from '../../../core/membership/messages.ts';
import { SimulatedSignaling } from './simulated-signaling.ts';
import type { Ends } from './medium.ts';

/** Stands for an offer or an answer with its candidates, and is about as long. */
const DESCRIPTION = 'x'.repeat(800);

/** One node's end of a connection. */
interface End {
  isCaller: boolean;
  state: 'calling' | 'spare' | 'neighbour' | 'closed';
  far?: End;
}

interface Member {
  membership: Membership;
  ends: Map<number, End>;
  alarmAt: number;
}

/** What simulated WebRTC needs of the medium. */
export interface Wires {
  carry(from: number, to: number, message: MembershipMessage, arrive: () => void): void;
  /** `node` has gained or lost a neighbour. The other hears of it in its own time. */
  changed(node: number, other: number, up: boolean): void;
}

/** Runs the product's membership protocol for every node, with a model of WebRTC beneath it. */
export class SimulatedWebRtc {
  readonly server: SimulatedSignaling;
  /** Which nodes have an IP path to each other. It is asked when a connection is made. */
  reaches: (a: number, b: number) => boolean = () => true;
  readonly #members: (Member | undefined)[] = [];
  readonly #numbers: Map<string, number>;
  readonly #randoms: (() => number)[];
  readonly #ends: Ends;
  readonly #wires: Wires;

  constructor(ends: Ends, wires: Wires) {
    this.#ends = ends;
    this.#wires = wires;
    this.#numbers = new Map(ends.ids.map((id, node) => [id, node]));
    this.#randoms = ends.ids.map((_, node) => ends.streams('links', node + 1));
    this.server = new SimulatedSignaling(ends, (node, input) => this.#tell(node, input));
  }

  isOnline(node: number): boolean {
    return this.#members[node] !== undefined;
  }

  /** Neighbours and spares, as far as the node knows. */
  linksOf(node: number): number[] {
    const ends = [...(this.#members[node]?.ends ?? [])];
    return ends.filter(([, end]) => end.state !== 'calling').map(([other]) => other);
  }

  /** With `ids`, it seeks and takes the links of that many terminals. */
  arrive(node: number, ids = 1): void {
    if (this.isOnline(node)) return;
    const { settings } = this.#ends;
    const [links, maxLinks] = [ids * settings.links, ids * settings.maxLinks];
    const random = this.#randoms[node] as () => number;
    const membership = new Membership({ id: this.#id(node), links, maxLinks, random });
    this.#members[node] = { membership, ends: new Map(), alarmAt: Infinity };
    this.server.enter(node);
  }

  /** With no goodbye. The others take as long to notice as a browser does at the most. */
  vanish(node: number): void {
    const { clock } = this.#ends;
    const ends = this.#members[node]?.ends ?? [];
    this.#members[node] = undefined;
    this.server.leave(node);
    for (const [other, end] of ends) {
      const { far } = end;
      if (end.state === 'neighbour') this.#wires.changed(node, other, false);
      end.state = 'closed';
      if (!far) continue;
      const slack = far.state === 'neighbour' ? 0 : SILENCE.spare;
      clock.after(1000 * (SILENCE.doubt + slack), () => {
        if (far.state === 'closed') return;
        this.#tell(other, { type: 'doubt', id: this.#id(node), isDoubted: true });
      });
      clock.after(1000 * (SILENCE.dead + slack), () => this.#lose(other, node, far));
    }
  }

  /** Links two nodes with no signalling, as showing each other a code does. */
  pair(a: number, b: number): void {
    if (a === b || !this.isOnline(a) || !this.isOnline(b)) return;
    this.#tell(a, { type: 'adopt', id: this.#id(b), isBridge: true });
    this.#tell(b, { type: 'adopt', id: this.#id(a), isBridge: true });
    this.#join(a, b, this.#open(a, b, true), this.#open(b, a, false));
  }

  /** Ends whatever connection the two have, and both know at once. */
  cut(a: number, b: number): void {
    for (const [node, other] of [
      [a, b],
      [b, a],
    ] as const) {
      const end = this.#members[node]?.ends.get(other);
      if (end) this.#lose(node, other, end);
    }
  }

  /** Closes a link, and bans its far end. */
  shun(node: number, other: number): void {
    const end = this.#members[node]?.ends.get(other);
    if (end) this.#lose(node, other, end, true);
  }

  #tell(node: number, input: MembershipInput): void {
    const member = this.#members[node];
    if (!member) return;
    const { clock } = this.#ends;
    for (const effect of member.membership.handle(clock.now, input)) this.#perform(node, effect);
    const { wakeAt } = member.membership;
    if (wakeAt >= member.alarmAt) return;
    member.alarmAt = wakeAt;
    clock.at(wakeAt, () => {
      if (member.alarmAt !== wakeAt) return;
      member.alarmAt = Infinity;
      this.#tell(node, { type: 'wake' });
    });
  }

  #perform(node: number, effect: MembershipEffect): void {
    if (effect.type === 'find') return this.server.find(node);
    if ('serial' in effect || effect.type === 'dial') return;
    const other = this.#numbers.get('to' in effect ? effect.to : effect.id) as number;
    if (effect.type === 'signal') return this.server.forward(node, other, effect.signal);
    if (effect.type === 'connect') return void this.#connect(node, other, effect.isCaller);
    const end = this.#members[node]?.ends.get(other) as End;
    switch (effect.type) {
      case 'describe':
        return end.isCaller ? this.#onAnswer(node, other, end) : this.#describe(node, other, end);
      case 'promote':
        end.state = 'neighbour';
        return this.#wires.changed(node, other, true);
      case 'close':
        return this.#close(node, other, end);
      case 'send':
        return this.#wires.carry(node, other, effect.message, () => {
          if (end.far?.state === 'closed') return;
          this.#tell(other, { type: 'message', from: this.#id(node), message: effect.message });
        });
    }
  }

  #open(node: number, other: number, isCaller: boolean): End {
    const end: End = { isCaller, state: 'calling' };
    this.#members[node]?.ends.set(other, end);
    return end;
  }

  #connect(node: number, other: number, isCaller: boolean): void {
    const end = this.#open(node, other, isCaller);
    if (isCaller) this.#describe(node, other, end);
    this.#ends.clock.after(1000 * SILENCE.connect, () => {
      if (end.state === 'calling') this.#lose(node, other, end);
    });
  }

  #describe(node: number, other: number, end: End): void {
    this.#ends.clock.after(0, () => {
      if (end.state !== 'calling') return;
      // A virtual range refuses an offer at once, where a real network would let the call time out.
      const isRefused =
        this.#ends.settings.linkByRange && !end.isCaller && !this.reaches(node, other);
      if (isRefused) return this.#lose(node, other, end);
      this.#tell(node, { type: 'described', id: this.#id(other), data: DESCRIPTION });
    });
  }

  #onAnswer(node: number, other: number, end: End): void {
    const far = this.#members[other]?.ends.get(node);
    if (far?.state !== 'calling' || far.isCaller || !this.reaches(node, other)) return;
    this.#ends.clock.after(this.#ends.settings.linkMs, () => this.#join(node, other, end, far));
  }

  #join(a: number, b: number, near: End, far: End): void {
    if (near.state !== 'calling' || far.state !== 'calling') return;
    near.far = far;
    far.far = near;
    near.state = far.state = 'spare';
    this.#tell(a, { type: 'up', id: this.#id(b) });
    this.#tell(b, { type: 'up', id: this.#id(a) });
  }

  #lose(node: number, other: number, end: End, isFault = false): void {
    if (end.state === 'closed') return;
    this.#close(node, other, end);
    this.#tell(node, { type: 'closed', id: this.#id(other), isFault });
  }

  #close(node: number, other: number, end: End): void {
    const { clock, settings } = this.#ends;
    const { far, state } = end;
    end.state = 'closed';
    this.#members[node]?.ends.delete(other);
    if (state === 'neighbour') this.#wires.changed(node, other, false);
    if (far) clock.after(settings.latencyMs, () => this.#lose(other, node, far));
  }

  #id(node: number): string {
    return this.#ends.ids[node] as string;
  }
}
