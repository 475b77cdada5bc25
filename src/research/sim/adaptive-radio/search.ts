import { sourceOf, wayBack, type Packet, type TerminalId } from '../../../core/terminal/packet.ts';
import type { Search } from '../../../core/terminal/scheme.ts';
import type { Uses } from '../../../schemes/adaptive/defaults.ts';
import type { Get, RadioMessage, RadioNode } from './messages.ts';
import type { Notices } from './notices.ts';
import type { Steering } from './steering.ts';
import type { Waves } from './waves.ts';

const MAX_UNTRIED_OFFERS = 8;
const NEAR_HOPS = 2;
const RETRIES = 2;

export interface SearchContext {
  node: RadioNode;
  waves: Waves;
  steering: Steering;
  notices: Notices;
  uses: Uses;
}

export interface Plan {
  /** A prefetch goes to the source of this wave, and asks nobody else. */
  wave: number | undefined;
  /** Whether searches have been succeeding, so that silence is more likely a lost packet. */
  isHopeful: boolean;
  /** Nobody has answered a search that a user waits for. */
  onFailure(): void;
}

/** One search: a steered request, an ask nearby, an ask to the hop limit, and then second tries. */
export function radioSearch(
  context: SearchContext,
  search: Search<RadioMessage>,
  plan: Plan,
): void {
  const { node, waves, steering, notices, uses } = context;
  const { query } = search;
  const offers: Packet[] = [];
  const tried = new Set<TerminalId>();
  const asks = schedule();
  let isFetching = false;
  /** A request has had no answer. Its document may be large, and still on its way. */
  let isOwed = false;
  let offersDueAt = -Infinity;

  const isIdle = (): true | undefined => (search.isAwaited ? undefined : true);

  /** Sends each ask, and yields how long to wait for offers. */
  function* schedule(): Generator<number, void> {
    if (plan.wave !== undefined && !search.isAwaited) return;
    const { hopLimit: reach, hopMs } = node;
    // A wave to the hop limit that is due anyway, and probably needed, might as well be the first.
    if (uses('near-ask') && reach > NEAR_HOPS && (plan.isHopeful || !notices.isWideDue)) {
      waves.start({ reach: NEAR_HOPS, query, isIdle: isIdle() });
      yield hopMs;
    }
    waves.start({ reach, query, isIdle: isIdle(), notice: notices.takeWide() });
    const oneWayMs = reach * hopMs;
    const tries = uses('retries') && search.isAwaited ? RETRIES : 0;
    for (let done = 0; done < tries; done++) {
      yield oneWayMs * (1 + 2 * done);
      if (!plan.isHopeful && tried.size === 0) break;
      tried.clear();
      waves.start({ reach, query, isThorough: true });
    }
    yield 2 * oneWayMs;
  }

  function fetch(route: readonly TerminalId[], get: Get, onRefusal?: () => void): void {
    isFetching = true;
    search.wait(node.timeoutMs / 3, (isRefused) => {
      isFetching = false;
      if (isRefused) onRefusal?.();
      else isOwed = true;
      moveOn();
    });
    node.transport.sendAlong(route, get);
  }

  function giveUp(): void {
    if (search.isAwaited) plan.onFailure();
    search.fail();
  }

  function moveOn(): void {
    const offer = offers.shift();
    if (offer) {
      search.promise();
      return fetch(wayBack(offer), { kind: 'steered-get', query, isIdle: isIdle() });
    }
    if (offersDueAt <= node.now) {
      const ask = asks.next();
      if (ask.done) return isOwed ? search.wait(Infinity, moveOn) : giveUp();
      offersDueAt = node.now + ask.value;
    }
    search.wait(offersDueAt - node.now, (isRefused) => {
      if (!isRefused) offersDueAt = -Infinity;
      moveOn();
    });
  }

  search.listen((packet) => {
    if (packet.message.kind !== 'wave-offer' || offers.length >= MAX_UNTRIED_OFFERS) return;
    if (tried.has(sourceOf(packet))) return;
    tried.add(sourceOf(packet));
    offers.push(packet);
    if (!isFetching) moveOn();
  });

  const step = steering.next({ kind: 'steered-get', query, wave: plan.wave, isIdle: isIdle() }, []);
  if (!step) return moveOn();
  fetch([step.to], step.get, () => step.get.hasTurned || steering.forgetGateway(query.key));
}
