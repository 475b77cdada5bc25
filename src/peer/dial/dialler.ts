import * as v from 'valibot';
import { utf8 } from '../../content/bytes.ts';
import { TokenBucket } from '../../core/limits/token-bucket.ts';
import type { MembershipInput } from '../../core/membership/boundary.ts';
import type { Membership } from '../../core/membership/membership.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import type { Link } from '../link/link.ts';
import type { Connection } from '../link/peer-channel.ts';
import { terminalId } from '../signaling/protocol.ts';
import { MAX_SEEDS_NAMED, readAddress, type SeedAddress } from './address.ts';
import { KnownSeeds, type SeedMemory } from './known-seeds.ts';

/** A seed that a whole crowd is dialling may take seconds to answer. */
const DIAL_MS = 8000;
/** Dials of addresses that only a neighbour vouches for. They bound the packets that lies can cause. */
const HEARSAY_DIALS = { burst: 12, perSecond: 1 / 30 };

/** How a host dials seeds. */
export interface Dialling {
  /** Gives the function that starts a call, and that throws if the host refuses a connection. */
  load(): Promise<(address: SeedAddress) => Connection>;
  memory?: SeedMemory;
  /** A seed's own addresses. */
  own?(): readonly string[];
}

/** The part of `Neighbours` that a dialler uses. */
export interface DiallerOwner {
  membership: Pick<Membership, 'isLinked'>;
  adopt(connection: Connection, id: TerminalId, isBridge: boolean): void;
  tell(input: MembershipInput): void;
}

/** Learns the addresses of seeds, passes on those that work, and dials when membership says so. */
export class SeedDialler {
  readonly #known: KnownSeeds;
  /** By address: the function that ends the dial. */
  readonly #dials = new Map<string, () => void>();
  /** By address: the seed that last answered there. */
  readonly #answered = new Map<string, TerminalId>();
  /** For each neighbour: the addresses that it has been told, and how many new ones it has brought. */
  readonly #exchanged = new Map<Link, { told: Set<string>; brought: number }>();
  readonly #hearsay = new TokenBucket(HEARSAY_DIALS.burst, HEARSAY_DIALS.perSecond);
  readonly #id: TerminalId;
  readonly #owner: DiallerOwner;
  readonly #dialling: Dialling | undefined;
  #isSharing = false;

  constructor(id: TerminalId, owner: DiallerOwner, dialling: Dialling | undefined) {
    this.#id = id;
    this.#owner = owner;
    this.#dialling = dialling;
    this.#known = new KnownSeeds(dialling?.memory);
  }

  /** The seeds that are answering just now. One out of reach would hold up the gathering of candidates. */
  get stunServers(): { urls: string }[] {
    const byId = new Map([...this.#answered].map(([address, id]) => [id, address]));
    return [...byId]
      .filter(([id]) => this.#owner.membership.isLinked(id))
      .slice(0, 2)
      .map(([, address]) => ({ urls: `stun:${address.split('/')[0]}` }));
  }

  configure(addresses: readonly string[] = []): void {
    this.#known.configure(addresses);
    this.#tellMembership();
  }

  /** The addresses in a poster's link. */
  scan(addresses: readonly string[]): void {
    for (const address of addresses.slice(0, MAX_SEEDS_NAMED)) this.#known.scan(address);
    this.#tellMembership();
  }

  setSharing(on: boolean): void {
    this.#isSharing = on;
    if (on) return this.#tellMembership();
    for (const end of this.#dials.values()) end();
    this.#answered.clear();
  }

  up(link: Link): void {
    this.#exchanged.set(link, { told: new Set(), brought: 0 });
    for (const [address, id] of this.#answered) if (id === link.neighbour) this.#worked(address);
    this.#passOn(link);
  }

  down(link: Link): void {
    this.#exchanged.delete(link);
  }

  /** What is not an address is skipped, so that a later release can add other kinds. */
  receive(link: Link, body: unknown): void {
    const exchanged = this.#exchanged.get(link);
    if (!exchanged || !Array.isArray(body)) return;
    const [before, own] = [exchanged.brought, this.#dialling?.own?.() ?? []];
    for (const address of body.slice(0, MAX_SEEDS_NAMED) as string[]) {
      if (exchanged.brought >= MAX_SEEDS_NAMED || own.includes(address)) continue;
      if (this.#known.hear(address)) exchanged.brought++;
    }
    if (exchanged.brought > before) this.#tellMembership();
  }

  /** Always ends in a `dialled`. */
  dial(address: string): void {
    if (this.#dials.has(address)) return;
    let connection: Connection | undefined;
    const end = (id?: TerminalId): void => {
      if (this.#dials.get(address) !== end) return;
      this.#dials.delete(address);
      clearTimeout(timer);
      this.#ended(address, connection, id);
    };
    const timer = setTimeout(() => end(), DIAL_MS);
    this.#dials.set(address, end);
    if (this.#known.isHearsay(address) && !this.#hearsay.spend(performance.now())) return end();
    const call = (start: (address: SeedAddress) => Connection): void => {
      if (this.#dials.get(address) !== end) return;
      connection = start(readAddress(address) as SeedAddress);
      connection.listen({
        open() {},
        drain() {},
        close: () => end(),
        segment(segment) {
          const id = new TextDecoder().decode(segment.subarray(0, 64));
          end(v.is(terminalId, id) ? id : undefined);
        },
      });
    };
    this.#dialling
      ?.load()
      .then(call)
      .catch(() => end());
  }

  /**
   * The caller's half of `introduce` waits for the seed's name. A seed that is linked already, by
   * signalling or at another of its addresses, is then left with the link that it has.
   */
  #ended(address: string, connection: Connection | undefined, id: TerminalId | undefined): void {
    const owner = this.#owner;
    if (!connection || id === undefined || id === this.#id) {
      connection?.close();
      this.#answered.delete(address);
      if (this.#isSharing) this.#known.failed(address);
      owner.tell({ type: 'dialled', key: address });
      return this.#tellMembership();
    }
    this.#answered.set(address, id);
    if (owner.membership.isLinked(id)) {
      connection.close();
      if ([...this.#exchanged.keys()].some((link) => link.neighbour === id)) this.#worked(address);
    } else {
      connection.send(utf8(this.#id));
      owner.adopt(connection, id, false);
    }
    owner.tell({ type: 'dialled', key: address, id });
  }

  #worked(address: string): void {
    this.#known.succeeded(address);
    for (const link of this.#exchanged.keys()) this.#passOn(link);
  }

  #passOn(link: Link): void {
    const told = this.#exchanged.get(link)?.told;
    const body = [...(this.#dialling?.own?.() ?? []), ...this.#known.worked]
      .slice(0, MAX_SEEDS_NAMED)
      .filter((address) => told?.has(address) === false);
    for (const address of body) told?.add(address);
    if (body.length > 0) link.outbox.send({ type: 'seeds', body });
  }

  #tellMembership(): void {
    if (!this.#isSharing || !this.#dialling) return;
    const own = this.#dialling.own?.() ?? [];
    const keys = this.#known.all.filter((address) => !own.includes(address));
    for (const address of this.#answered.keys())
      if (!keys.includes(address)) this.#answered.delete(address);
    this.#owner.tell({ type: 'seeds', keys });
  }
}
