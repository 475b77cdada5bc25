import type { Effect, TerminalConfig } from '../core/boundary.ts';
import { GATEWAY, type Address } from '../core/packet.ts';
import type { CacheView, Scheme } from '../core/scheme.ts';
import { SettingError } from '../schemes/settings.ts';
import { findScheme } from '../schemes/table.ts';
import { streamsOf } from './chance.ts';
import { interned } from './interned.ts';
import type { Ends, Medium } from './media/medium.ts';
import { packetSizer } from './media/packet-size.ts';
import { MEDIA } from './media/table.ts';
import { createMeter, type Meter } from './metrics/meter.ts';
import type { Point } from './mobility/leg.ts';
import { walksOf } from './mobility/table.ts';
import { combine, type Observer } from './observer.ts';
import { EventQueue } from './queue.ts';
import type { SimSettings } from './settings.ts';
import { Station } from './station.ts';
import { Contacts } from './topology/contacts.ts';
import { Field } from './topology/field.ts';
import type { Job, Measures } from './types.ts';
import { Origin, rankOf } from './workload/origin.ts';
import { Requests } from './workload/requests.ts';

/** One terminal at one moment, for a picture. */
export interface NodeView {
  id: string;
  isGateway: boolean;
  isOnline: boolean;
  /** Absent under a contact trace. */
  position: Point | undefined;
  neighbours: number[];
  cache: CacheView;
}

/** One job with one seed. Stepping it, watching it or viewing it never changes its result. */
export class Simulation {
  readonly #clock = new EventQueue();
  readonly #numbers: Map<string, number>;
  readonly #stations: Station[];
  readonly #ends: Ends;
  readonly #medium: Medium;
  readonly #origin: Origin;
  readonly #requests: Requests;
  readonly #meter: Meter;

  constructor(job: Job, seed: number, observer: Observer = {}) {
    if (seed !== seed >>> 0) {
      throw new SettingError(
        `The seed cannot be ${seed}. It must be a whole number, 0 to 2³² − 1.`,
      );
    }
    const settings = { ...job.settings } as SimSettings;
    const clock = this.#clock;
    const streams = streamsOf(seed);
    const ids = [...named('n', settings.nodes), ...named('s', settings.gateways)];
    this.#numbers = new Map(ids.map((id, node) => [id, node]));
    this.#meter = createMeter(settings, clock);
    this.#origin = new Origin(settings, streams);
    const ends: Ends = (this.#ends = {
      settings,
      clock,
      streams,
      ids,
      topology: job.contacts
        ? new Contacts(job.contacts, clock)
        : new Field(settings, walksOf(settings, streams, job.movement), clock),
      observer: combine([...this.#meter.observers, observer]),
      bytesOf: packetSizer(settings),
      ignores: (node, packet) => (this.#stations[node] as Station).terminal.ignores(packet),
      tell: (node, input) => (this.#stations[node] as Station).tell(input),
    });
    this.#medium = MEDIA[settings.medium](ends);
    this.#requests = new Requests(ends, this.#origin, {
      isOnline: (node) => this.#medium.isOnline(node),
      numberOf: (id) => this.#numbers.get(id),
    });
    const configOf = configurer(ends, findScheme(job.scheme).configure(job.settings));
    this.#stations = ids.map(
      (_, node) => new Station(configOf(node), clock, (effect) => this.#perform(node, effect)),
    );
    clock.at(0, () => {
      const catalogue = this.#origin.listing();
      for (const [node, station] of this.#stations.entries()) {
        station.tell({ type: 'start', entries: [] });
        station.tell({ type: 'catalogue', catalogue });
        if (node >= settings.nodes) station.tell({ type: 'uplink', up: true });
      }
    });
  }

  /** Simulated seconds so far. */
  get time(): number {
    return this.#clock.now / 1000;
  }

  get isDone(): boolean {
    return this.#clock.now >= 1000 * this.#ends.settings.duration;
  }

  /** Runs up to a time in seconds, or to the end. */
  runUntil(time = Infinity): void {
    this.#clock.runUntil(1000 * Math.min(time, this.#ends.settings.duration));
  }

  /** Runs the next instant at which anything happens. */
  step(): void {
    this.#clock.runUntil(Math.min(this.#clock.nextAt, 1000 * this.#ends.settings.duration));
  }

  /** The metrics so far. */
  measures(): Measures {
    return this.#meter.read();
  }

  /** Every terminal, by its number. */
  view(): NodeView[] {
    const { ids, settings, topology } = this.#ends;
    return this.#stations.map(({ terminal }, node) => ({
      id: ids[node] as string,
      isGateway: node >= settings.nodes,
      isOnline: this.#medium.isOnline(node),
      position: topology.position(node),
      neighbours: this.#medium.neighbours(node),
      cache: terminal.cache,
    }));
  }

  #perform(node: number, effect: Effect): void {
    const { observer } = this.#ends;
    switch (effect.type) {
      case 'broadcast':
        return this.#medium.broadcast(node, effect.packet);
      case 'send':
        return this.#medium.send(node, this.#numberOf(effect.to), effect.packet);
      case 'respond':
        return this.#requests.end(effect.request, effect.found);
      case 'fetch':
        return this.#fetch(node, effect.key);
      case 'write':
        return observer.cached(node, effect.entry.key, true);
      case 'remove':
        return observer.cached(node, effect.key, false);
      case 'trace':
        return observer.traced(node, effect.event, effect.key);
    }
  }

  #numberOf(id: string): number {
    const node = this.#numbers.get(id);
    if (node === undefined) throw new Error(`The scheme sent to "${id}", which is no terminal.`);
    return node;
  }

  #fetch(node: number, key: string): void {
    const { clock, settings, observer, tell } = this.#ends;
    observer.fetched(node, key);
    clock.after(settings.originMs, () => {
      tell(node, { type: 'fetched', key, copy: this.#origin.copy(key, clock.now) });
    });
  }
}

const named = (prefix: string, count: number): string[] =>
  Array.from({ length: count }, (_, index) => interned(prefix + index));

function configurer(
  { settings, streams, ids }: Ends,
  scheme: Scheme,
): (node: number) => TerminalConfig {
  const { nodes, gateways, splitDocuments, cacheSize, documentBytes, hopLimit, hopMs } = settings;
  const addresses = named(GATEWAY, gateways);
  const gatewayFor = (key: string): Address => addresses[rankOf(key) % gateways] as Address;
  return (node) => ({
    id: ids[node] as string,
    scheme,
    random: streams('terminal', node),
    budgetBytes: node < nodes || settings.gatewayCaches ? cacheSize * documentBytes : 0,
    hopLimit,
    hopMs,
    timeoutMs: 1000 * settings.timeout,
    hasLinks: settings.medium === 'overlay',
    ...(splitDocuments && { gatewayFor, gatewayAddress: addresses[node - nodes] }),
  });
}

/** The same job and seed always give the same measures. */
export function runJob(job: Job, seed: number): Measures {
  const simulation = new Simulation(job, seed);
  simulation.runUntil();
  return simulation.measures();
}
