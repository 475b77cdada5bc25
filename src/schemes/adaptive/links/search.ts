import { WANT, type TerminalId } from '../../../core/terminal/packet.ts';
import type { Search } from '../../../core/terminal/scheme.ts';
import type { Uses } from '../defaults.ts';
import { FETCHING, LAST, type Claims } from './claims.ts';
import { expectFrom, nextHop, patienceMs } from './gets.ts';
import type { LinkMessage, LinkNode } from './messages.ts';
import type { Summaries } from './summaries.ts';
import { NEAR_HOPS, type Offer, type Survey, type Surveys } from './surveys.ts';

/** Neighbours that are asked on the word of their tables, before anyone is surveyed. */
const MAX_TRIES = 3;

export interface SearchContext {
  node: LinkNode;
  summaries: Summaries;
  surveys: Surveys;
  claims: Claims;
  uses: Uses;
}

/** One search: by the tables, then by ever wider surveys. */
export class GuidedSearch {
  readonly #context: SearchContext;
  readonly #search: Search<LinkMessage>;
  /** The neighbours that a request has left by, to no avail so far. */
  readonly #tried: TerminalId[] = [];
  readonly #taken = new Set<Offer>();
  #survey: Survey | undefined;
  #rank = FETCHING;
  /** Whether somebody has said that the document is coming, and has not taken that back. */
  #isOwed = false;
  /** A neighbour that lists the document and says nothing may only be busy, and has until then. */
  #patientUntil = -Infinity;
  /** How far the last question had to go. */
  #hops = 1;
  #turn = 0;

  constructor(context: SearchContext, search: Search<LinkMessage>) {
    this.#context = context;
    this.#search = search;
  }

  start(): void {
    const { node, surveys, claims, uses } = this.#context;
    const search = this.#search;
    const { id, key, want } = search.query;
    // A later want means that the origin did not deliver.
    if (want !== WANT.freshCopy) claims.release(key);
    else if (uses('merging')) this.#rank = node.gateway === undefined ? LAST : id + 1;
    if (this.#rank !== FETCHING && this.#rank !== LAST) claims.claim(key, this.#rank);
    this.#survey = surveys.before(search.query);
    search.listen(({ message }) => {
      if (message.kind === 'coming' && !this.#isOwed) this.#expect();
    });
    this.#step();
  }

  #step(): void {
    const search = this.#search;
    if (search.done || this.#takeOffer() || this.#askByTable()) return;
    if (!this.#survey || this.#survey.isOver) this.#widen();
    const survey = this.#survey;
    if (survey?.isOver === false) {
      const turn = this.#wait(Infinity);
      survey.watchers.push(() => turn === this.#turn && this.#step());
    } else if (this.#isOwed) {
      this.#wait(Infinity);
    } else if (this.#context.node.now < this.#patientUntil) {
      this.#wait(this.#patientUntil - this.#context.node.now);
      this.#patientUntil = -Infinity;
    } else {
      this.#giveUp();
    }
  }

  #askByTable(): boolean {
    const { node, summaries } = this.#context;
    const { query } = this.#search;
    // A gateway's empty promise takes long, and time is short after it.
    if (this.#tried.length >= MAX_TRIES || (this.#isOwed && query.want === WANT.copyOrFetch))
      return false;
    const way = nextHop(summaries, query, node.hopLimit, this.#tried);
    if (!way) return false;
    this.#tried.push(way.neighbour);
    this.#hops = way.hops;
    if (way.hops === 1 && this.#search.isAwaited && summaries.believes(way.neighbour))
      this.#patientUntil = node.now + node.timeoutMs / 2;
    expectFrom(node, way.neighbour, query, way.hops);
    this.#wait(2 * (way.hops + 1) * node.hopMs);
    node.transport.sendAlong([way.neighbour], { kind: 'get', query });
    return true;
  }

  #takeOffer(): boolean {
    const { node, summaries, claims } = this.#context;
    const { query } = this.#search;
    const survey = this.#survey;
    const open = survey?.offers.filter((offer) => !this.#taken.has(offer)) ?? [];
    const usable = open.filter(({ wants }) => wants.includes(query.want));
    // A holder may yet answer, which is better than waiting for a rival.
    if (usable.length === 0 && survey?.isOver) {
      usable.push(...open.filter(({ rank = LAST }) => rank < this.#rank));
    }
    const doubtOf = ({ route: [first = ''] }: Offer): number =>
      Math.floor(node.scores.strikesOf(first)) + Number(this.#tried.includes(first));
    const [offer] = usable.sort((a, b) => doubtOf(a) - doubtOf(b));
    if (!offer) return false;
    const [neighbour = ''] = offer.route;
    // A liar answers first, so one that is not believed waits for the rest to have their say.
    const isClaim = query.want !== WANT.copyOrFetch && summaries.slotOf(query.key) !== undefined;
    if (isClaim && !summaries.believes(neighbour) && !survey?.isOver) return false;
    const isReady = offer.wants.includes(query.want);
    if (!isReady) {
      this.#rank = offer.rank as number;
      claims.claim(query.key, this.#rank);
    }
    this.#taken.add(offer);
    this.#tried.push(neighbour);
    this.#hops = offer.route.length;
    if (isReady) expectFrom(node, neighbour, query, this.#hops);
    this.#expect(isReady);
    node.transport.sendAlong(offer.route, { kind: isReady ? 'get' : 'wait', query });
    return true;
  }

  #widen(): void {
    const { node, summaries, surveys, uses } = this.#context;
    const search = this.#search;
    const last = this.#survey;
    // An earlier want's survey stopped at whoever met that want, and so may have missed some.
    const isPartial =
      last?.query !== search.query &&
      last?.offers.some(({ wants }) => wants.includes(last.query.want));
    const doneHops = isPartial ? 0 : (last?.hops ?? 0);
    const reach = search.isAwaited && uses('surveys') ? this.#reach() : 0;
    if (doneHops >= reach) return;
    const isNear = !summaries.isSmall && doneHops < NEAR_HOPS;
    const hops = isNear ? Math.min(NEAR_HOPS, node.hopLimit) : reach;
    if (this.#isContested) search.promise();
    this.#survey = surveys.start(search.query, hops, this.#rank, isNear || summaries.isSmall);
  }

  /** How far it is worth asking, when the tables have not led to the document. */
  #reach(): number {
    const { node, summaries } = this.#context;
    const { key, want } = this.#search.query;
    const slot = summaries.slotOf(key);
    if (summaries.isSmall || slot === undefined || want === WANT.anyCopy) return node.hopLimit;
    const hasUplink = node.gateway !== undefined;
    if (want === WANT.freshCopy && hasUplink) {
      return this.#isContested ? node.hopLimit : Math.min(NEAR_HOPS, node.hopLimit);
    }
    // With the uplink gone, most copies are expired, and the next want will get one.
    const isHeld = node.cache.entries.has(key) || summaries.hopsTo(slot) < Infinity;
    return isHeld ? 0 : node.hopLimit;
  }

  /** Others are after the same document, so the origin may be about to hear from a crowd. */
  get #isContested(): boolean {
    return this.#rank !== FETCHING && !!this.#survey?.offers.some(({ rank }) => rank !== undefined);
  }

  /** A document that is not stored yet has to come from the origin first. */
  #expect(isStored = true): void {
    const { node } = this.#context;
    const { key, want } = this.#search.query;
    this.#isOwed = true;
    this.#search.promise();
    this.#wait(
      isStored && want !== WANT.copyOrFetch
        ? patienceMs(node, key, this.#hops)
        : node.timeoutMs / 3,
    );
  }

  /** Returns a number that stays current until the next wait. */
  #wait(ms: number): number {
    this.#search.wait(ms, (isRefused) => {
      if (isRefused) [this.#isOwed, this.#patientUntil] = [false, -Infinity];
      this.#step();
    });
    return ++this.#turn;
  }

  #giveUp(): void {
    const { node, claims } = this.#context;
    const { key } = this.#search.query;
    // The worker asks the origin next, so those who wait here may go on waiting.
    if (node.gateway !== undefined && claims.rankOf(key) !== undefined) claims.claim(key, FETCHING);
    else claims.release(key);
    this.#search.fail();
  }
}
