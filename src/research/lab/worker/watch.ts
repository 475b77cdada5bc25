import { expiresAt } from '../../../core/document.ts';
import type { Packet } from '../../../core/terminal/packet.ts';
import { Simulation, type Job, type NodeView } from '../../sim/index.ts';
import type { Details, Leg, Side, Spot } from '../protocol.ts';
import { RequestLog, subjectOf } from './requests.ts';

/** For one frame. A fast run sends far more than an eye can follow. */
const MOST_LEGS = 120;
const MOST_ROWS = 200;
const LISTED_REQUESTS = 8;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** One simulation, and what a picture of it needs. Watching never changes its result. */
export class WatchedRun {
  readonly simulation: Simulation;
  readonly requests = new RequestLog();
  /** Transmissions, requests and answers so far. */
  events = 0;
  #legs: Leg[] = [];
  readonly #job: Job;

  constructor(job: Job, seed: number) {
    this.#job = job;
    this.simulation = new Simulation(job, seed, {
      requested: (node, key) => {
        this.events++;
        this.requests.begin(
          node,
          this.simulation.idOf(node),
          key,
          this.simulation.time,
          this.#spotOf(node),
        );
      },
      answered: (outcome) => {
        this.events++;
        this.requests.end(outcome);
      },
      sent: (node, to, packet) => this.#onSent(node, to, packet),
    });
  }

  side(node: number | undefined, request: number | undefined, wantsDetails: boolean): Side {
    const views = this.simulation.view();
    const indexOf = new Map(views.map((view, at) => [view.node, at]));
    const links = views.flatMap((view, at) =>
      view.neighbours.flatMap((other) =>
        other > view.node && indexOf.has(other) ? [at, indexOf.get(other) as number] : [],
      ),
    );
    const dots = views.map(({ node, id, cache, isGateway, isOnline }) => ({
      ...this.#spotOf(node),
      ...{ node, id, isGateway, isOnline },
      fill: 1 - cache.freeBytes / cache.budgetBytes || 0,
    }));
    this.requests.pinned = request === undefined ? undefined : this.requests.find(request);
    const legs = this.#legs;
    this.#legs = [];
    const details = wantsDetails
      ? this.#details(views.find((view) => view.node === node))
      : undefined;
    return { dots, links: Uint16Array.from(links), legs, path: this.requests.pinned, details };
  }

  #details(view: NodeView | undefined): Details {
    const { simulation } = this;
    const requests = this.requests.all
      .slice(-LISTED_REQUESTS)
      .map(({ id, asker, key, startedAt, result }) => ({ id, asker, key, startedAt, result }))
      .reverse();
    if (!view) return { requests, node: undefined };
    const cache = [...view.cache.entries.values()]
      .sort((a, b) => b.usedAt - a.usedAt)
      .map((entry) => ({
        document: entry.key,
        bytes: entry.size,
        uses: entry.uses,
        until: expiresAt(entry),
      }));
    const tables = Object.entries({ cache, ...simulation.tablesOf(view.node) }).map(
      ([name, rows]) => [`${name} (${rows.length})`, rows.slice(0, MOST_ROWS)] as const,
    );
    const neighbours = view.neighbours.map((node) => simulation.idOf(node));
    return { requests, node: { id: view.id, neighbours, tables: Object.fromEntries(tables) } };
  }

  #onSent(node: number, to: number | undefined, packet: Packet): void {
    const { simulation } = this;
    const { path, copy } = packet;
    this.events++;
    const leg = (): Leg => {
      const before = to === undefined ? path.at(-2) : undefined;
      return {
        from: this.#spotOf(node),
        to: to === undefined ? undefined : this.#spotOf(to),
        via: before === undefined ? undefined : this.#spotOf(simulation.numberOf(before)),
        hasDocument: copy !== undefined,
        depth: path.length - 1,
      };
    };
    this.requests.note(node, to === undefined ? undefined : simulation.idOf(to), packet, leg);
    if ((copy || subjectOf(packet).key) && this.#legs.length < MOST_LEGS) this.#legs.push(leg());
  }

  /** Phones have no place, so they are laid out as a sunflower's seeds are. */
  #spotOf(node: number): Spot {
    const { width, height, nodes } = this.#job.settings as Record<
      'width' | 'height' | 'nodes',
      number
    >;
    const position = this.simulation.positionOf(node);
    if (position) return { x: position.x / width, y: position.y / height };
    const radius = 0.5 * Math.sqrt(((node % nodes) + 0.5) / nodes);
    return {
      x: 0.5 + radius * Math.cos(node * GOLDEN_ANGLE),
      y: 0.5 + radius * Math.sin(node * GOLDEN_ANGLE),
    };
  }
}
