import type { CacheView, Tables } from '../../core/terminal/scheme.ts';
import { SettingError } from '../../schemes/settings.ts';
import { BareTerminals } from './bare-terminals.ts';
import { streamsOf, type Streams } from './chance.ts';
import { named } from './interned.ts';
import type { Ends, Medium } from './media/medium.ts';
import type { Overlay } from './media/overlay.ts';
import { packetSizer } from './media/packet-size.ts';
import { MEDIA } from './media/table.ts';
import { createMeter, type Meter } from './metrics/meter.ts';
import { phoneCollectors } from './metrics/phones.ts';
import type { Point } from './mobility/leg.ts';
import { walksOf } from './mobility/table.ts';
import { combine, type Observer } from './observer.ts';
import { visitsOf } from './phones/attendance.ts';
import { Crowd } from './phones/crowd.ts';
import type { Population } from './population.ts';
import { EventQueue } from './queue.ts';
import { findSimulatedScheme } from './schemes.ts';
import type { SimSettings } from './settings.ts';
import { Contacts } from './topology/contacts.ts';
import { Field } from './topology/field.ts';
import type { Topology } from './topology/topology.ts';
import type { Job, Measures } from './types.ts';
import { Origin } from './workload/origin.ts';

/** One terminal at one moment, for a picture. */
export interface NodeView {
  /** Its number, as in `neighbours` and to an observer. */
  node: number;
  id: string;
  isGateway: boolean;
  isOnline: boolean;
  /** Absent under a contact trace, and for phones. */
  position: Point | undefined;
  neighbours: number[];
  cache: CacheView;
}

/** One job with one seed. Stepping it, watching it or viewing it never changes its result. */
export class Simulation {
  readonly #clock = new EventQueue();
  readonly #ends: Ends;
  readonly #medium: Medium;
  readonly #population: Population;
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
    const visits = settings.phones ? visitsOf(settings, streams) : undefined;
    const nodes = (visits?.length ?? settings.nodes) + settings.seedPeers;
    const ids = [...named('n', nodes), ...named('s', settings.gateways)];
    const origin = new Origin(settings, streams);
    const scene = { settings, clock, origin, view: () => this.view() };
    this.#meter = createMeter(settings, clock, visits ? phoneCollectors(scene, visits) : []);
    const ends: Ends = (this.#ends = {
      settings,
      clock,
      streams,
      ids,
      numberOf: numberer(ids),
      topology: topologyOf(job, settings, streams, clock),
      observer: combine([...this.#meter.observers, observer]),
      bytesOf: packetSizer(settings),
      ignores: (node, packet) => this.#population.terminalOf(node)?.ignores(packet) ?? true,
      tell: (node, input) => this.#population.tell(node, input),
    });
    const medium = (this.#medium = MEDIA[settings.medium](ends));
    const definition = findSimulatedScheme(job.scheme);
    const scheme = definition.configure(job.settings);
    const seedScheme =
      'prefetchBytes' in definition.defaults
        ? definition.configure({ ...job.settings, prefetchBytes: 0 })
        : scheme;
    this.#population = visits
      ? new Crowd(ends, medium as Overlay, origin, { phone: scheme, seed: seedScheme }, visits)
      : new BareTerminals(ends, medium, origin, scheme);
  }

  /** Simulated seconds so far. */
  get time(): number {
    return this.#clock.now / 1000;
  }

  /** When anything next happens, in seconds. Running until then includes it. */
  get nextTime(): number {
    // Seconds must not come back as slightly fewer milliseconds.
    return (this.#clock.nextAt / 1000) * (1 + 2 * Number.EPSILON);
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

  /** Every terminal, by its number. Of phones, only those that are at the venue. */
  view(): NodeView[] {
    const { ids, settings, topology } = this.#ends;
    return ids.flatMap((id, node) => {
      const cache = this.#population.terminalOf(node)?.cache;
      if (!cache) return [];
      return {
        node,
        id,
        isGateway: node >= ids.length - settings.gateways,
        isOnline: this.#medium.isOnline(node),
        position: topology.position(node),
        neighbours: this.#medium.neighbours(node),
        cache,
      };
    });
  }

  idOf(node: number): string {
    return this.#ends.ids[node] as string;
  }

  numberOf(id: string): number {
    return this.#ends.numberOf(id);
  }

  positionOf(node: number): Point | undefined {
    return this.#ends.topology.position(node);
  }

  /** A terminal's routes and its scheme's tables, less the rows that have lapsed. */
  tablesOf(node: number): Tables {
    const tables = Object.entries(this.#population.terminalOf(node)?.tables ?? {});
    const isLive = ({ until = Infinity }: Tables[string][number]): boolean =>
      Number(until) > this.#clock.now;
    return Object.fromEntries(tables.map(([name, rows]) => [name, rows.filter(isLive)]));
  }

  /** Lets go of the terminals, so that their memory can be measured, and returns their number. */
  dismiss(): number {
    return this.#population.dismiss();
  }
}

function numberer(ids: readonly string[]): Ends['numberOf'] {
  const numbers = new Map(ids.map((id, node) => [id, node]));
  return (id) => {
    const node = numbers.get(id);
    if (node === undefined) throw new Error(`The scheme sent to "${id}", which is no terminal.`);
    return node;
  };
}

function topologyOf(
  job: Job,
  settings: SimSettings,
  streams: Streams,
  clock: EventQueue,
): Topology {
  const contacts =
    settings.phones && !settings.linkByRange ? { nodes: 0, contacts: [] } : job.contacts;
  if (contacts) return new Contacts(contacts, clock);
  return new Field(settings, walksOf(settings, streams, job.movement), clock);
}

/** The same job and seed always give the same measures. */
export function runJob(job: Job, seed: number): Measures {
  const simulation = new Simulation(job, seed);
  simulation.runUntil();
  return simulation.measures();
}
