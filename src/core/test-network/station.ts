import type { Effect, Found, Input, TerminalConfig } from '../terminal/boundary.ts';
import { entryOf, type Copy, type Entry } from '../document.ts';
import type { Packet, TerminalId, Want } from '../terminal/packet.ts';
import type { Node } from '../terminal/scheme.ts';
import { Terminal } from '../terminal/terminal.ts';
import type { Turn } from '../terminal/turn.ts';
import type { Medium } from './medium.ts';
import { bodyOf, type Origin } from './origin.ts';

export interface Request {
  readonly by: TerminalId;
  readonly key: string;
  readonly want: Want;
  readonly startedAt: number;
  promised: boolean;
  /** Absent until it ends. */
  tookMs?: number;
  found?: Found | undefined;
}

export interface Trace {
  at: number;
  by: TerminalId;
  event: string;
  key: string;
}

/** A terminal has broken one of its promises. */
export class Breach extends Error {
  readonly promise: 'once' | 'limits' | 'fresh' | 'progress';

  constructor(promise: Breach['promise'], message: string) {
    super(message);
    this.promise = promise;
  }
}

export interface Surroundings {
  clock: Turn;
  medium: Medium;
  origin: Origin;
  traces: Trace[];
}

/**
 * The driver of one terminal. It throws when the terminal breaks a promise of the boundary, so every
 * test that uses it also checks the budget, the hop limit, the store and one response a request.
 */
export class Station {
  readonly terminal: Terminal;
  /** The entries as last saved, which is all that survives a restart. */
  readonly store = new Map<string, Entry>();
  /** How far this terminal's clock is ahead of the network's. */
  skewMs = 0;
  readonly #config: TerminalConfig;
  readonly #around: Surroundings;
  readonly #requests: Request[] = [];
  #node: Node | undefined;
  #cancelWake: (() => void) | undefined;
  #isStopped = false;

  constructor(config: TerminalConfig, around: Surroundings) {
    this.#config = config;
    this.#around = around;
    const start: TerminalConfig['scheme']['start'] = (node) => {
      this.#node = node;
      return config.scheme.start(node);
    };
    this.terminal = new Terminal({ ...config, scheme: { ...config.scheme, start } });
  }

  start(entries: readonly Entry[]): void {
    for (const entry of entries) this.store.set(entry.key, entry);
    this.tell({ type: 'start', entries });
  }

  stop(): void {
    this.#isStopped = true;
  }

  request(key: string, want: Want): Request {
    const startedAt = this.#around.clock.now;
    const request = { by: this.#config.id, key, want, startedAt, promised: false };
    this.tell({ type: 'request', request: this.#requests.push(request) - 1, key, want });
    return request;
  }

  act<T>(action: (node: Node) => T): T {
    this.tell({ type: 'wake' });
    const result = action(this.#node as Node);
    this.tell({ type: 'wake' });
    return result;
  }

  tell(input: Input): void {
    if (this.#isStopped) return;
    const { clock } = this.#around;
    const now = clock.now + this.skewMs;
    // The service worker has written the document already.
    if (input.type === 'obtained') this.store.set(input.copy.key, entryOf(input.copy, now, 1));
    for (const effect of this.terminal.handle(now, input)) this.#perform(effect);
    this.#checkStore();
    this.#cancelWake?.();
    // A skewed clock can round to just short of the time that it waits for, again and again.
    const waitMs = Math.max(0, this.terminal.wakeAt - now) + (this.skewMs === 0 ? 0 : 1e-7);
    this.#cancelWake = clock.after(waitMs, () => this.tell({ type: 'wake' }));
  }

  #perform(effect: Effect): void {
    const { clock, medium, traces } = this.#around;
    const { id } = this.#config;
    switch (effect.type) {
      case 'send':
        return medium.send(id, effect.to, this.#outgoing(effect.packet, effect.to));
      case 'broadcast':
        return medium.broadcast(id, this.#outgoing(effect.packet));
      case 'write':
        this.#withBody(effect.copy);
        this.store.set(effect.entry.key, { ...effect.entry });
        return;
      case 'update':
        if (this.store.has(effect.entry.key)) this.store.set(effect.entry.key, { ...effect.entry });
        return;
      case 'remove':
        if (this.store.get(effect.key)?.version === effect.version) this.store.delete(effect.key);
        return;
      case 'fetch':
        return this.#fetch(effect.key);
      case 'promise':
        this.#open(effect.request).promised = true;
        return;
      case 'respond': {
        const request = this.#open(effect.request);
        if (effect.found) this.#withBody(effect.found.copy);
        request.found = effect.found;
        request.tookMs = clock.now - request.startedAt;
        return;
      }
      case 'drop':
        return void clock.after(0, () => medium.setLink(id, effect.neighbour, false));
      case 'trace':
        traces.push({ at: clock.now, by: id, event: effect.event, key: effect.key });
    }
  }

  #fetch(key: string): void {
    const { clock, origin } = this.#around;
    origin.fetches.push(key);
    if (origin.state === 'hanging') return;
    clock.after(origin.delayMs, () => {
      const copy = origin.state === 'up' ? origin.copy(key) : undefined;
      if (copy) origin.served.push({ at: clock.now, key, version: copy.version });
      this.tell({ type: 'fetched', key, copy });
    });
  }

  #open(number: number): Request {
    const request = this.#requests[number];
    if (request && request.tookMs === undefined) return request;
    throw this.#fault(`spoke of request ${number}, which is not open`, 'once');
  }

  #outgoing(packet: Packet, to?: TerminalId): Packet {
    const { id, hopLimit } = this.#config;
    if (to === id) throw this.#fault('sent a packet to itself');
    const isTurningBack = to !== undefined && packet.path.includes(to);
    if (packet.path.length > hopLimit && !isTurningBack) throw this.#fault('broke the hop limit');
    return packet.copy ? { ...packet, copy: this.#withBody(packet.copy) } : packet;
  }

  #withBody(copy: Copy): Copy {
    const stored = this.store.get(copy.key);
    const body = copy.body ?? (stored && bodyOf(stored));
    if (body !== bodyOf(copy)) throw this.#fault(`used ${bodyOf(copy)} without having its bytes`);
    return { ...copy, body };
  }

  #checkStore(): void {
    const { entries, freeBytes } = this.terminal.cache;
    let leftBytes = this.#config.budgetBytes;
    for (const { key, version, size } of this.store.values()) {
      if (entries.get(key)?.version !== version) throw this.#fault(`lost track of ${key}`);
      leftBytes -= size;
    }
    if (leftBytes < 0) throw this.#fault('broke its budget');
    if (entries.size !== this.store.size || leftBytes !== freeBytes) {
      throw this.#fault('has an index that differs from its store');
    }
  }

  #fault(what: string, promise: Breach['promise'] = 'limits'): Error {
    return new Breach(promise, `At ${this.#around.clock.now} ms, ${this.#config.id} ${what}.`);
  }
}
