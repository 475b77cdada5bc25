import {
  senderOf,
  wayBack,
  WANTS,
  WANT,
  type Packet,
  type Query,
  type TerminalId,
  type Want,
} from '../../../core/terminal/packet.ts';
import { TokenBucket } from '../../../core/limits/token-bucket.ts';
import type { Verdict } from '../../../core/terminal/scheme.ts';
import { Shares } from '../../../core/limits/shares.ts';
import { MAX_HOPS } from '../../../core/terminal/wire.ts';
import type { Claims } from './claims.ts';
import type { LinkNode, Of } from './messages.ts';
import type { Summaries } from './summaries.ts';

/** From each neighbour's direction, so that one stranger cannot crowd out the rest. */
const MAX_OFFERS = 4;
/** One neighbour's surveys that are being passed on. Any more are answered, and go no further. */
const VISITS_A_NEIGHBOUR = 1024;
/** The first survey in a large crowd. It finds what the tables have yet to show. */
export const NEAR_HOPS = 2;
/** In a large crowd a wider one costs a thousand messages, so each link gets only so many passed on. */
export const WIDE_SURVEYS = { burst: 32, perSecond: 0.5 };
/** How long a survey that is over still answers for the later wants of the same fetch. */
const MEMORY_MS = 1000;

export interface Offer {
  route: TerminalId[];
  wants: Want[];
  /** Set if the terminal has no copy yet, and is after one itself. */
  rank?: number | undefined;
}

export interface Survey {
  readonly id: number;
  readonly query: Query;
  readonly hops: number;
  readonly offers: Offer[];
  /** Each is called once, at the next offer or at the end. */
  readonly watchers: (() => void)[];
  isOver: boolean;
}

interface Visit {
  awaited: Set<TerminalId>;
  done(): void;
}

const visitKey = (id: number, depth: number): number => id * 2 * MAX_HOPS + depth;

/**
 * Asks every terminal within some hops what it can do about a document. With echoes (Chang 1982), a
 * survey is over once all have answered. Without, it is a plain flood, at half the messages.
 */
export class Surveys {
  readonly #node: LinkNode;
  readonly #summaries: Summaries;
  readonly #claims: Claims;
  readonly #own = new Map<string, Survey[]>();
  readonly #visits = new Map<number, Visit>();
  readonly #shares = new Shares(VISITS_A_NEIGHBOUR);
  readonly #wide = new Map<TerminalId, TokenBucket>();

  constructor(node: LinkNode, summaries: Summaries, claims: Claims) {
    this.#node = node;
    this.#summaries = summaries;
    this.#claims = claims;
  }

  /** The latest survey that an earlier want of the same fetch made. */
  before({ key, want }: Query): Survey | undefined {
    const isEarlier = ({ query }: Survey): boolean =>
      WANTS.indexOf(query.want) < WANTS.indexOf(want);
    return this.#own.get(key)?.findLast(isEarlier);
  }

  start(query: Query, hops: number, rank: number, hasEchoes: boolean): Survey {
    const node = this.#node;
    const { key, want } = query;
    const id = Math.floor(node.random() * 2 ** 30);
    const survey: Survey = { id, query, hops, offers: [], watchers: [], isOver: false };
    this.#own.set(key, [...(this.#own.get(key) ?? []), survey]);
    const end = (): void => {
      if (survey.isOver) return;
      survey.isOver = true;
      node.after(MEMORY_MS, () => this.#forget(survey));
      for (const watcher of survey.watchers.splice(0)) watcher();
    };
    const message: Of<'survey'> = { kind: 'survey', id, key, want, hops, rank };
    node.after(2 * hops * node.hopMs, end);
    if (!hasEchoes) {
      node.transport.flood(message, hops);
      return survey;
    }
    const { neighbours } = this.#summaries;
    for (const neighbour of neighbours) node.transport.sendAlong([neighbour], message);
    this.#await(visitKey(id, 0), neighbours, end);
    return survey;
  }

  onSurvey(packet: Packet<Of<'survey'>>): Verdict {
    const node = this.#node;
    const { message, path } = packet;
    const sender = senderOf(packet);
    if (packet.flood !== undefined)
      return this.#offer(packet) ?? (this.#mayGoWide(sender) ? undefined : 'stop');
    const { id, hops } = message;
    const depth = path.length;
    const echo = (): void =>
      node.transport.sendAlong([sender], { kind: 'echo', id, depth: depth - 1 });
    // One that comes again by a shorter way is passed on again, as it can now go further.
    for (let earlier = 0; earlier <= depth; earlier++) {
      if (this.#visits.get(visitKey(id, earlier))) return void echo();
    }
    const isMet = this.#offer(packet) === 'stop';
    if (!this.#shares.take(sender)) return void echo();
    const isLast =
      isMet ||
      depth >= Math.min(hops, node.hopLimit) ||
      (hops > NEAR_HOPS && !this.#mayGoWide(sender));
    const onward = isLast ? [] : this.#summaries.neighbours.filter((each) => !path.includes(each));
    for (const neighbour of onward) node.transport.pass(packet, neighbour);
    this.#await(visitKey(id, depth), onward, echo, sender);
    return 'stop';
  }

  onEcho(neighbour: TerminalId, { id, depth }: Of<'echo'>): void {
    settle(this.#visits.get(visitKey(id, depth)), neighbour);
  }

  onOffer(packet: Packet<Of<'offer'>>): void {
    const { id, key, wants, rank } = packet.message;
    const survey = this.#own.get(key)?.find((each) => each.id === id);
    const route = wayBack(packet);
    const alike = survey?.offers.filter(
      (offer) => offer.route[0] === route[0] && offer.wants.length === wants.length,
    );
    if (!survey || !alike || alike.length >= MAX_OFFERS) return;
    if (alike.some((offer) => offer.route.at(-1) === route.at(-1))) return;
    survey.offers.push({ route, wants, rank });
    for (const watcher of survey.watchers.splice(0)) watcher();
  }

  linkDown(neighbour: TerminalId): void {
    this.#wide.delete(neighbour);
    for (const visit of [...this.#visits.values()]) settle(visit, neighbour);
  }

  #mayGoWide(sender: TerminalId): boolean {
    if (this.#summaries.isSmall) return true;
    const { burst, perSecond } = WIDE_SURVEYS;
    if (!this.#wide.has(sender)) this.#wide.set(sender, new TokenBucket(burst, perSecond));
    return (this.#wide.get(sender) as TokenBucket).spend(this.#node.now);
  }

  /** Stops the survey if this terminal can give what it is after. */
  #offer(packet: Packet<Of<'survey'>>): Verdict {
    const node = this.#node;
    const { id, key, want, rank: theirs } = packet.message;
    const wants = WANTS.filter((each) => node.canAnswer({ id, key, want: each }));
    const rank =
      want === WANT.freshCopy && !wants.includes(want) ? this.#claims.rankOf(key) : undefined;
    const isAhead = rank !== undefined && rank < theirs;
    const isMet = isAhead || wants.includes(want);
    // A later want may need this terminal. In a large crowd, gateways are too many to speak up.
    const isOfUse = wants.includes(WANT.anyCopy) || (wants.length > 0 && this.#summaries.isSmall);
    const isRival = rank !== undefined && packet.flood === undefined;
    if (isMet || isOfUse || isRival)
      node.transport.sendAlong(wayBack(packet), { kind: 'offer', id, key, wants, rank });
    return isMet ? 'stop' : undefined;
  }

  #await(key: number, neighbours: TerminalId[], done: () => void, sender?: TerminalId): void {
    const node = this.#node;
    this.#visits.set(key, { awaited: new Set(neighbours), done });
    node.after(2 * node.hopLimit * node.hopMs, () => {
      this.#visits.delete(key);
      this.#shares.give(sender);
    });
    if (neighbours.length === 0) done();
  }

  #forget(survey: Survey): void {
    const { key } = survey.query;
    const rest = this.#own.get(key)?.filter((each) => each !== survey) ?? [];
    if (rest.length > 0) this.#own.set(key, rest);
    else this.#own.delete(key);
  }
}

function settle(visit: Visit | undefined, neighbour: TerminalId): void {
  if (visit?.awaited.delete(neighbour) && visit.awaited.size === 0) visit.done();
}
