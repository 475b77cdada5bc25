import {
  senderOf,
  WANT,
  type Packet,
  type Query,
  type TerminalId,
} from '../../../core/terminal/packet.ts';
import type { Behaviour, Verdict } from '../../../core/terminal/scheme.ts';
import type { AdaptiveSettings, Uses } from '../../../schemes/adaptive/defaults.ts';
import { PrefetchBudget } from '../../../schemes/adaptive/prefetch-budget.ts';
import { Census } from './census.ts';
import type { Get, Offer, RadioMessage, RadioNode, WaveMessage } from './messages.ts';
import { Neighbours } from './neighbours.ts';
import { Notices } from './notices.ts';
import { Popularity } from './popularity.ts';
import { Prefetcher } from './prefetcher.ts';
import { radioSearch } from './search.ts';
import { Steering } from './steering.ts';
import { Valuation } from './valuation.ts';
import { Waves } from './waves.ts';

export { radioMessages } from './messages.ts';

/** While fewer of the recent searches than this fail, silence is taken for a lost packet. */
const HOPEFUL_FAILURES = 0.2;
/** The weight of the latest search in that share. */
const LATEST_WEIGHT = 0.25;

/** The variant of `adaptive` for the papers' radios. Browsers do not run it. */
export function startOnRadio(node: RadioNode, settings: AdaptiveSettings): Behaviour<RadioMessage> {
  const uses: Uses = (part) => part !== settings.without;
  const neighbours = new Neighbours(node);
  const waves = new Waves(node, neighbours, uses);
  const census = new Census(node);
  const popularity = new Popularity(node);
  const valuation = new Valuation(node, census, popularity, uses);
  const notices = new Notices(node, waves, uses);
  const steering = new Steering(node, neighbours, waves, census, uses);
  const budget = new PrefetchBudget(node, uses('prefetch') ? settings.prefetchBytes : 0);
  const prefetcher = new Prefetcher(node, valuation, popularity, budget);
  const context = { node, waves, steering, notices, uses };
  let failures = 0;
  /** A user who tries one document again and again says nothing new of it, or of the network. */
  let lastFailed: string | undefined;

  function onFailure(key: string): void {
    failures += (1 - failures) * LATEST_WEIGHT;
    if (key !== lastFailed) prefetcher.searchFailed();
    lastFailed = key;
  }

  const canServe = (query: Query, isIdle: boolean | undefined): boolean =>
    node.canAnswer(isIdle && node.isMetered ? { ...query, want: WANT.freshCopy } : query);

  function onWave(message: WaveMessage, sender: TerminalId): void {
    const wave = waves.hear(message, sender);
    if (!wave) return;
    const { query, notice } = message;
    if (notice && notice.of !== node.id) {
      census.record(notice.of, notice.held, wave.hops);
      for (const key of notice.asked) popularity.note(key);
      if (notice.gateway !== undefined) steering.noteGateway(notice.gateway, notice.of, wave);
      prefetcher.heard({ notice, wave: message.id, hops: wave.hops });
      if (node.gateway !== undefined && notices.isWideDue) notices.beacon();
    }
    if (query && canServe(query, message.isIdle)) {
      node.transport.sendAlong([sender], { kind: 'wave-offer', query, wave: message.id });
      if (!message.isThorough) wave.offersLeft = 0;
      if (!notice && !message.isThorough) return;
    }
    waves.spread(message, wave);
  }

  /** At the wave's source, an offer goes on to the search. */
  function passOffer(packet: Packet, offer: Offer, hasBounced = false): Verdict {
    const wave = waves.get(offer.wave);
    if (wave?.hops === 0) return undefined;
    const isWanted = wave && (hasBounced || wave.offersLeft-- > 0);
    const to = isWanted ? waves.wayBack(wave, packet.path) : undefined;
    if (to !== undefined) node.transport.pass(packet, to);
    return 'stop';
  }

  function onGet(packet: Packet, get: Get): Verdict {
    const { query, isIdle } = get;
    if (!canServe(query, isIdle)) {
      steering.pass(packet, get);
      return 'stop';
    }
    const isFetch = !node.cache.fresh(query.key);
    node.answer(packet, query);
    if (isFetch && !isIdle && node.gateway !== undefined) notices.served();
    return 'stop';
  }

  return {
    search(search) {
      const { key } = search.query;
      radioSearch(context, search, {
        wave: prefetcher.waveFor(key),
        isHopeful: failures < HOPEFUL_FAILURES,
        onFailure: () => onFailure(key),
      });
    },

    receive(packet) {
      const { message, path } = packet;
      if (path.length === 0) return undefined;
      neighbours.heard(senderOf(packet));
      if (packet.flood !== undefined) {
        if (message.kind === 'wave' && path.length === 1) onWave(message, senderOf(packet));
        return 'stop';
      }
      if (message.kind === 'wave-offer') return passOffer(packet, message);
      return message.kind === 'steered-get' ? onGet(packet, message) : undefined;
    },

    forward(packet) {
      const { message, path } = packet;
      if (path.length > 0) neighbours.heard(senderOf(packet));
      if (message.kind === 'miss') steering.forgetGateway(message.query.key);
      return undefined;
    },

    undelivered(packet, neighbour) {
      neighbours.lost(neighbour);
      const { message } = packet;
      if (message.kind === 'wave-offer') return passOffer(packet, message, true);
      if (message.kind !== 'steered-get') return undefined;
      const get = { ...message, hasTurned: undefined };
      if (packet.path.length === 0 && !steering.next(get, [])) return undefined;
      steering.pass(packet, get);
      return 'stop';
    },

    requested(key) {
      if (key !== lastFailed) popularity.note(key);
      notices.requested(key);
      // By then, any neighbour has passed on the search or the notice.
      node.after(node.timeoutMs, () => valuation.noteCompany(neighbours.count > 0));
    },

    admit({ copy, source, from, hops }) {
      if (source === 'peer') census.add(from, copy.key, hops);
      if (prefetcher.waveFor(copy.key) === undefined) failures *= 1 - LATEST_WEIGHT;
      prefetcher.arrived(copy, neighbours.count);
      return node.cache.entries.has(copy.key) || valuation.gain(copy.key, copy.size) >= 1;
    },

    worth: () => valuation.ofEntry,
    tables: () => ({ census: census.rows }),
  };
}
