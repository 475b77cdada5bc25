import type { MembershipConfig, MembershipEffect } from '../../../core/membership/boundary.ts';
import type { Degree } from '../../../core/membership/limits.ts';
import type { Random } from '../chance.ts';
import type { Ends } from './medium.ts';
import { Page } from './page.ts';
import { HANDSHAKE_BYTES, openingMs, SimulatedDormant } from './simulated-dormant.ts';
import { PROBE_MS, SimulatedLinks, type End, type Wires } from './simulated-links.ts';
import { SimulatedSignaling } from './simulated-signaling.ts';

/** After this long, a dial that nothing answers has failed. */
const DIAL_MS = 5000;

/** What a node's browser can do, and what its site's config tells it. */
export interface Host extends Partial<Degree>, Pick<MembershipConfig, 'dormancy'> {
  /** Whether it accepts agreed ICE credentials, and so can restore stored connections. */
  mayRewrite?: boolean;
  /** The nodes that it can dial. */
  seeds?: readonly number[];
}

/** Runs the product's membership protocol for every node, with a model of WebRTC beneath it. */
export class SimulatedWebRtc {
  readonly server: SimulatedSignaling;
  /** Which nodes have an IP path to each other. It is asked when a connection is made. */
  reaches: (a: number, b: number) => boolean = () => true;
  /** By node. */
  readonly #pages: (Page | undefined)[];
  /** Pages that have closed too, since others still name them. */
  readonly #byId = new Map<string, Page>();
  readonly #hosts: Host[] = [];
  readonly #wokeAt: number[] = [];
  readonly #randoms: Random[];
  readonly #links: SimulatedLinks;
  readonly #dormant: SimulatedDormant;
  readonly #ends: Ends;
  readonly #wires: Wires;

  constructor(ends: Ends, wires: Wires) {
    const reaches = (a: number, b: number): boolean => this.reaches(a, b);
    this.#ends = ends;
    this.#wires = wires;
    this.#pages = ends.ids.map(() => undefined);
    this.#randoms = ends.ids.map((_, node) => ends.streams('links', node + 1));
    this.#links = new SimulatedLinks(ends, wires, reaches);
    this.#dormant = new SimulatedDormant(ends, this.#links, wires, reaches);
    this.server = new SimulatedSignaling(ends);
  }

  isOnline(node: number): boolean {
    return this.#pages[node]?.isAwake ?? false;
  }

  isLocked(node: number): boolean {
    return this.#pages[node]?.isAwake === false;
  }

  /** Whether it has a neighbour that would answer. */
  isLinked(node: number): boolean {
    return this.#links.isLinked(this.#pages[node]);
  }

  /** Whether it may be about to have a neighbour again, with no signalling. */
  isRejoining(node: number): boolean {
    const isProbing = this.#ends.clock.now - (this.#wokeAt[node] ?? -Infinity) < 1.2 * PROBE_MS;
    return isProbing || (this.#pages[node]?.membership.isRejoining ?? false);
  }

  /** Neighbours and spares, as far as the node knows. */
  linksOf(node: number): number[] {
    const open = this.#links.of(this.#pages[node]).filter(({ state }) => state !== 'calling');
    return open.map(({ farPage }) => farPage.node);
  }

  arrive(node: number, host: Host = {}): void {
    if (this.#pages[node]) return;
    this.#hosts[node] = host;
    this.#load(node, this.#ends.ids[node] as string);
  }

  /** With no goodbye, and it keeps nothing. */
  vanish(node: number): void {
    this.#unload(node);
    this.#dormant.forget(node);
  }

  /** Its page is frozen, and packets to it are dropped. */
  lock(node: number): void {
    const page = this.#pages[node];
    if (!page?.isAwake) return;
    page.freeze();
    this.server.leave(page);
    this.#links.fallSilent(page);
  }

  unlock(node: number): void {
    const page = this.#pages[node];
    if (page?.frozenAt === undefined) return;
    const { now } = this.#ends.clock;
    const sleptMs = now - page.frozenAt;
    if (this.#links.of(page).length > 0) this.#wokeAt[node] = now;
    page.thaw();
    page.tell({ type: 'server-lost' });
    this.#links.probe(page, sleptMs);
    page.tell({ type: 'resume' });
    this.#dormant.wake(page);
    this.server.enter(page);
  }

  /** A new page with a new id takes the place of one that the browser has discarded. */
  reload(node: number): void {
    this.#unload(node);
    const page = this.#load(node, `n${this.#ends.ids.length + this.#byId.size}`);
    if (this.#hosts[node]?.mayRewrite) this.#dormant.restore(page);
    else this.#dormant.forget(node);
  }

  /** Links two nodes with no signalling, as showing each other a code does. */
  pair(a: number, b: number): void {
    const [near, far] = [this.#pages[a], this.#pages[b]];
    if (a !== b && near?.isAwake && far?.isAwake)
      this.#links.greet(...this.#adopt(near, far, true));
  }

  /** Ends whatever connection the two have, and both know at once. */
  cut(a: number, b: number): void {
    for (const end of [...this.#between(a, b), ...this.#between(b, a)]) this.#links.lose(end);
  }

  /** Closes a link, and bans its far end unless that is asleep. */
  shun(node: number, other: number): void {
    for (const end of this.#between(node, other)) this.#links.lose(end, true);
  }

  #between(node: number, other: number): End[] {
    return this.#links.of(this.#pages[node]).filter(({ farPage }) => farPage.node === other);
  }

  #load(node: number, id: string): Page {
    const { clock, settings } = this.#ends;
    const host = this.#hosts[node] as Host;
    const { links = settings.links, maxLinks = settings.maxLinks, dormancy, seeds = [] } = host;
    const config = { id, links, maxLinks, dormancy, random: this.#randoms[node] as Random };
    const page = new Page(node, config, clock, this.#perform);
    this.#pages[node] = page;
    this.#byId.set(id, page);
    this.server.enter(page);
    if (seeds.length > 0) page.tell({ type: 'seeds', keys: seeds.map(String) });
    return page;
  }

  #unload(node: number): void {
    const page = this.#pages[node];
    if (!page) return;
    this.lock(node);
    this.#pages[node] = undefined;
    this.#links.forget(page);
  }

  readonly #perform = (page: Page, effect: MembershipEffect): void => {
    if (effect.type === 'find') return this.server.find(page);
    if (effect.type === 'dial') return this.#dial(page, effect.key);
    if ('serial' in effect) return this.#dormant.perform(page, effect);
    const farPage = this.#byId.get('to' in effect ? effect.to : effect.id) as Page;
    if (effect.type === 'signal') this.server.forward(page, farPage, effect.signal);
    else this.#links.perform(page, farPage, effect);
  };

  /** A seed that is full refuses the call. */
  #dial(page: Page, key: string): void {
    const node = Number(key);
    this.#wires.spend(page.node, node, 'dial', HANDSHAKE_BYTES);
    page.after(openingMs(this.#randoms[node] as Random), () => {
      const seed = this.#pages[node];
      const hasRoom = this.#links.of(seed).length < (this.#hosts[node]?.maxLinks ?? 0);
      if (!seed?.isAwake || !hasRoom || !this.reaches(page.node, node))
        return page.after(DIAL_MS, () => page.tell({ type: 'dialled', key }));
      const ends = this.#adopt(page, seed, false);
      page.tell({ type: 'dialled', key, id: seed.id });
      this.#links.greet(...ends);
    });
  }

  #adopt(near: Page, far: Page, isBridge: boolean): [End, End] {
    near.tell({ type: 'adopt', id: far.id, isBridge });
    far.tell({ type: 'adopt', id: near.id, isBridge });
    return [this.#links.open(near, far, true), this.#links.open(far, near)];
  }
}
