import { BoundedMap } from '../../../core/limits/bounded-map.ts';
import {
  wayBack,
  WANT,
  type Address,
  type Packet,
  type TerminalId,
} from '../../../core/terminal/packet.ts';
import type { Uses } from '../../../schemes/adaptive/defaults.ts';
import type { Census } from './census.ts';
import type { Get, RadioNode } from './messages.ts';
import type { Neighbours } from './neighbours.ts';
import type { Wave, Waves } from './waves.ts';

const MAX_GATEWAYS = 64;
/** After this long, too many of the terminals on a beacon's way have moved. */
const BEACON_LIFE_MS = 30_000;

interface Beacon {
  wave: Wave;
  of: TerminalId;
  at: number;
}

export interface Step {
  to: TerminalId;
  get: Get;
}

/** Takes a request to a neighbour that holds its document, or else one hop nearer to a gateway. */
export class Steering {
  readonly #beacons = new BoundedMap<Address, Beacon>(MAX_GATEWAYS);
  readonly #node: RadioNode;
  readonly #neighbours: Neighbours;
  readonly #waves: Waves;
  readonly #census: Census;
  readonly #uses: Uses;

  constructor(node: RadioNode, neighbours: Neighbours, waves: Waves, census: Census, uses: Uses) {
    this.#node = node;
    this.#neighbours = neighbours;
    this.#waves = waves;
    this.#census = census;
    this.#uses = uses;
  }

  /** Of several gateways with one address, the nearest is kept. */
  noteGateway(address: Address, of: TerminalId, wave: Wave): void {
    const known = this.#beacons.get(address);
    const isFurther =
      known && known.of !== of && wave.hops > (this.#toGateway(address)?.hops ?? Infinity);
    if (!isFurther) this.#beacons.set(address, { wave, of, at: this.#node.now });
  }

  forgetGateway(key: string): void {
    this.#beacons.delete(this.#node.gatewayFor(key));
  }

  next(get: Get, passed: readonly TerminalId[]): Step | undefined {
    const { key, want } = get.query;
    if (!get.hasTurned && this.#uses('hellos')) {
      const holders = this.#census.holders(key).map(({ id }) => id);
      const to = this.#neighbours.surest(holders, passed);
      if (to !== undefined) return { to, get: { ...get, hasTurned: true } };
    }
    const wave =
      get.wave !== undefined
        ? this.#waves.get(get.wave)
        : want === WANT.copyOrFetch && this.#toGateway(this.#node.gatewayFor(key));
    const to = wave ? this.#waves.wayBack(wave, passed) : undefined;
    return to === undefined ? undefined : { to, get };
  }

  /** Sends a request on, or tells its source that it has come to a dead end. */
  pass(packet: Packet, get: Get): void {
    const node = this.#node;
    const canGoOn = packet.path.length < node.hopLimit && packet.hopsLeft > 0;
    const step = canGoOn ? this.next(get, packet.path) : undefined;
    if (step) node.transport.pass({ ...packet, message: step.get }, step.to);
    else node.transport.sendAlong(wayBack(packet), { kind: 'miss', query: get.query });
  }

  #toGateway(address: Address): Wave | undefined {
    const beacon = this.#beacons.get(address);
    const isFresh = beacon && Math.abs(this.#node.now - beacon.at) < BEACON_LIFE_MS;
    return isFresh && this.#uses('beacons') ? beacon.wave : undefined;
  }
}
