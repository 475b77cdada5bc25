import { receive, undelivered } from './arrivals.ts';
import type { Effect, Found, Input, TerminalConfig } from './boundary.ts';
import type { Copy, Entry } from '../document.ts';
import type { Packet, TerminalId, Want } from './packet.ts';
import type { CacheView, Scheme, Tables } from './scheme.ts';
import type { SeenFloods } from './seen.ts';
import { STRIKES } from './neighbour-scores.ts';
import { TerminalNode } from './terminal-node.ts';

/**
 * One member of the mesh, as a synchronous state machine: the time and an input go in, effects come
 * out. The browser, Node and the simulator all drive this class.
 */
export class Terminal {
  readonly #node: TerminalNode;
  readonly #scheme: Scheme;
  readonly #seen: SeenFloods;

  constructor(config: TerminalConfig) {
    this.#node = new TerminalNode(config);
    this.#scheme = config.scheme;
    this.#seen = this.#node.transport.seen;
  }

  get cache(): CacheView {
    return this.#node.cache;
  }

  /** Its routes, lapsed ones too, and its scheme's tables. */
  get tables(): Tables {
    return { routes: this.#node.routing.rows, ...this.#node.behaviour.tables?.() };
  }

  /** When to give the next `wake` input; `Infinity` if nothing is due. Any input may change it. */
  get wakeAt(): number {
    return this.#node.turn.wakeAt;
  }

  /** True for a repeat of the flood heard last. It would have no effect, so a driver may skip it. */
  ignores(packet: Packet): boolean {
    return this.#seen.isLatest(packet.flood);
  }

  handle(now: number, input: Input): readonly Effect[] {
    const { turn } = this.#node;
    const backMs = turn.now - now;
    turn.now = now;
    if (backMs > 0) this.#setClockBack(backMs);
    if (input.type === 'packet') receive(this.#node, input.packet);
    else this.#apply(input);
    return turn.takeEffects();
  }

  #apply(input: Exclude<Input, { type: 'packet' }>): void {
    const node = this.#node;
    switch (input.type) {
      case 'start':
        node.cache.load(input.entries);
        node.behaviour = this.#scheme.start(node);
        return;
      case 'wake':
        return node.turn.runDueTimers();
      case 'request':
        return this.#request(input.request, input.key, input.want);
      case 'undelivered':
        return undelivered(node, input.to, input.packet);
      case 'link':
        return this.#link(input.neighbour, input.up);
      case 'arriving':
        if (input.isMoving) node.scores.excuse(input.neighbour);
        return node.searches.hold(input.key, input.isMoving);
      case 'stalled':
        return node.scores.strike(input.neighbour, STRIKES.midDocument);
      case 'uplink':
        node.hasUplink = input.up;
        node.transport.setGateway(input.up && input.willRelay !== false);
        node.isMetered = input.isMetered ?? false;
        return node.behaviour.uplinkChanged?.();
      case 'catalogue':
        node.catalogue = input.catalogue;
        return node.behaviour.catalogueChanged?.();
      case 'fetched': {
        const copy = input.copy && this.#withSchemeTtl(input.copy);
        node.origin.settle(input.key, copy);
        if (copy) node.admit(this.#fromOrigin(copy));
        return;
      }
      case 'used': {
        const entry = node.cache.entries.get(input.key);
        node.behaviour.requested?.(input.key);
        return entry && node.cache.use(entry);
      }
      case 'obtained':
        return this.#obtained(this.#withSchemeTtl(input.copy));
      case 'invalid':
        if (node.cache.entries.get(input.key)?.version !== input.version) return;
        return node.cache.drop(input.key, 'invalid');
      case 'renewed': {
        const entry = node.cache.entries.get(input.key);
        return entry && this.#renew(entry, input);
      }
    }
  }

  #request(request: number, key: string, want: Want): void {
    const node = this.#node;
    const entry = node.cache.satisfying(key, want);
    if (entry) {
      const found: Found = { copy: node.serve(entry), source: 'local', from: node.id, hops: 0 };
      node.turn.emit({ type: 'respond', request, found });
    } else {
      node.seek(key, want, request);
    }
    node.behaviour.requested?.(key);
  }

  #link(neighbour: TerminalId, up: boolean): void {
    const node = this.#node;
    if (up) node.transport.routes.linkUp(neighbour);
    else node.transport.routes.linkDown(neighbour);
    node.scores.link(neighbour, up);
    node.behaviour.link?.(neighbour, up);
    if (!up) for (const search of node.searches.all()) search.cutOff(neighbour);
  }

  #obtained(copy: Copy): void {
    const node = this.#node;
    const { key, version } = copy;
    if (node.admit(this.#fromOrigin(copy))) return;
    const held = node.cache.entries.get(key);
    if (held?.version === version) return this.#renew(held, copy);
    // The worker's write replaced whatever was stored under this key.
    node.cache.drop(key, 'invalid');
    node.turn.emit({ type: 'remove', key, version });
  }

  #renew(entry: Entry, { ageMs, ttlMs }: Pick<Copy, 'ageMs' | 'ttlMs'>): void {
    this.#node.cache.renew(entry, ageMs, ttlMs);
    this.#node.behaviour.renewed?.(entry);
  }

  #setClockBack(ms: number): void {
    const { turn, cache, transport } = this.#node;
    turn.setClockBack(ms);
    cache.setClockBack(ms);
    transport.routes.setClockBack(ms);
  }

  /** To admission, the origin is as far as an access point next door: one hop. */
  #fromOrigin(copy: Copy): Found {
    return { copy, source: 'origin', from: this.#node.id, hops: 1 };
  }

  #withSchemeTtl(copy: Copy): Copy {
    const ttlMs = this.#node.behaviour.ttlMs?.(copy) ?? Infinity;
    return ttlMs < copy.ttlMs ? { ...copy, ttlMs } : copy;
  }
}
