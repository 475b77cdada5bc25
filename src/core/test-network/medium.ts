import type { Input } from '../terminal/boundary.ts';
import type { Packet, TerminalId } from '../terminal/packet.ts';
import type { Turn } from '../terminal/turn.ts';

/**
 * `links`: terminals hear of each neighbour that comes or goes, and a broadcast is a message to each
 * neighbour outside its path. `radio`: no such notice, and a broadcast is one message that all hear.
 * On both, a sender learns when the terminal that it sent to is out of reach.
 */
export const MEDIA = ['links', 'radio'] as const;

export interface MediumOptions {
  medium: (typeof MEDIA)[number];
  /** The time to cross one link, unless `link` gave another. */
  latencyMs: number;
  /** The share of packets that vanish without notice. */
  loss: number;
}

export interface Sent {
  at: number;
  kind: string;
  from: TerminalId;
  /** Absent for a broadcast by radio. */
  to: TerminalId | undefined;
  packet: Packet;
}

interface Ends {
  clock: Turn;
  random(): number;
  read(data: unknown): Packet | undefined;
  tell(id: TerminalId, input: Input): void;
}

/** Carries packets between neighbours, through JSON and the reader that the product uses. */
export class Medium {
  readonly sent: Sent[] = [];
  /** Each gives a packet's extra delay on one link; `Infinity` loses it. */
  readonly faults = new Set<(sent: Sent) => number>();
  inFlight = 0;
  readonly #latencies = new Map<TerminalId, Map<TerminalId, number>>();
  readonly #options: MediumOptions;
  readonly #ends: Ends;

  constructor(options: MediumOptions, ends: Ends) {
    this.#options = options;
    this.#ends = ends;
  }

  neighbours(id: TerminalId): TerminalId[] {
    return [...this.#linksOf(id).keys()];
  }

  setLink(a: TerminalId, b: TerminalId, up: boolean, latencyMs = this.#options.latencyMs): void {
    const isNews = this.#linksOf(a).has(b) !== up;
    const ends = [
      [a, b],
      [b, a],
    ] as const;
    for (const [id, neighbour] of ends) {
      if (up) this.#linksOf(id).set(neighbour, latencyMs);
      else this.#linksOf(id).delete(neighbour);
    }
    if (!isNews || this.#options.medium === 'radio') return;
    for (const [id, neighbour] of ends) this.#ends.tell(id, { type: 'link', neighbour, up });
  }

  send(from: TerminalId, to: TerminalId, packet: Packet): void {
    const sent = this.#record(from, to, packet);
    if (this.#linksOf(from).has(to)) return this.#carry(sent, to);
    const notice: Input = { type: 'undelivered', to, packet };
    this.#later(this.#options.latencyMs, () => this.#ends.tell(from, notice));
  }

  broadcast(from: TerminalId, packet: Packet): void {
    const byRadio = this.#options.medium === 'radio' && this.#record(from, undefined, packet);
    for (const to of this.neighbours(from)) {
      if (byRadio) this.#carry(byRadio, to);
      else if (!packet.path.includes(to)) this.send(from, to, packet);
    }
  }

  /** What a receiver makes of a packet. The body travels beside it, as it does on a real link. */
  overTheWire(packet: Packet): Packet {
    const text = JSON.stringify(packet);
    const read = this.#ends.read(JSON.parse(text));
    if (!read) throw new Error(`No terminal could read this packet: ${text}`);
    return read.copy ? { ...read, copy: { ...read.copy, body: packet.copy?.body } } : read;
  }

  #carry(sent: Sent, to: TerminalId): void {
    const packet = this.overTheWire(sent.packet);
    let delayMs = this.#linksOf(sent.from).get(to) ?? Infinity;
    for (const fault of this.faults) delayMs += fault({ ...sent, to });
    if (delayMs === Infinity || this.#ends.random() < this.#options.loss) return;
    this.#later(delayMs, () => {
      if (this.#linksOf(sent.from).has(to)) this.#ends.tell(to, { type: 'packet', packet });
    });
  }

  #later(ms: number, run: () => void): void {
    this.inFlight++;
    this.#ends.clock.after(ms, () => {
      this.inFlight--;
      run();
    });
  }

  #record(from: TerminalId, to: TerminalId | undefined, packet: Packet): Sent {
    const sent = { at: this.#ends.clock.now, kind: packet.message.kind, from, to, packet };
    this.sent.push(sent);
    return sent;
  }

  #linksOf(id: TerminalId): Map<TerminalId, number> {
    const links = this.#latencies.get(id) ?? new Map<TerminalId, number>();
    this.#latencies.set(id, links);
    return links;
  }
}
