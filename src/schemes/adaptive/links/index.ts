import { isKind, senderOf, WANT, type TerminalId } from '../../../core/terminal/packet.ts';
import type { Behaviour } from '../../../core/terminal/scheme.ts';
import type { AdaptiveSettings, Uses } from '../defaults.ts';
import { Audits } from './audits.ts';
import { Claims } from './claims.ts';
import { Filler } from './fill/filler.ts';
import { Foreground } from './fill/foreground.ts';
import { expectFrom, onFillGet, onGet, onWait } from './gets.ts';
import { GuidedSearch } from './search.ts';
import { displacesEssential, isEssential, worthOf } from './keeping.ts';
import type { LinkMessage, LinkNode, Of } from './messages.ts';
import { Prefetcher } from './prefetcher.ts';
import { Summaries } from './summaries.ts';
import { Surveys } from './surveys.ts';

export { linkMessages } from './messages.ts';

/** `adaptive` as browsers and seeds run it. */
export function startOnLinks(node: LinkNode, settings: AdaptiveSettings): Behaviour<LinkMessage> {
  const uses: Uses = (part) => settings.without !== part;
  const summaries = new Summaries(node, uses('summaries'));
  const audits = new Audits(node);
  const claims = new Claims(node);
  const surveys = new Surveys(node, summaries, claims);
  const prefetcher = new Prefetcher(node, summaries, uses, settings.prefetchBytes);
  const foreground = new Foreground(node);
  const filler = new Filler({ node, summaries, budget: prefetcher.budget, foreground, uses });
  const context = { node, summaries, surveys, claims, uses };
  const changed = (): void => summaries.changed();
  const stays = (key: string): boolean => uses('essentials') && isEssential(node, key);

  function onSummary(neighbour: TerminalId, summary: Of<'summary'>): void {
    summaries.receive(neighbour, summary);
    filler.reconsider();
    if (node.scores.hasDelivered(neighbour) || !summaries.isWary) return;
    for (const each of summaries.neighbours) audits.begin(each, () => summaries.claimsOf(each));
  }

  /** In a small crowd a suspect may be the only way, and must be able to redeem itself. */
  const isDoubtful = (neighbour: TerminalId, { key, wants }: Of<'offer'>): boolean =>
    wants.some((want) => want !== WANT.copyOrFetch) &&
    !summaries.isSmall &&
    summaries.slotOf(key) !== undefined &&
    !summaries.believes(neighbour);

  return {
    search(search) {
      const guide = (): void => {
        foreground.noteSearch(search);
        new GuidedSearch(context, search).start();
      };
      if (!filler.take(search, guide)) guide();
    },

    receive(packet) {
      if (packet.path.length === 0) return undefined;
      if (isKind(packet, 'survey')) return surveys.onSurvey(packet);
      // Nothing else is ever flooded.
      if (packet.flood !== undefined) return 'stop';
      const { message } = packet;
      if (message.kind === 'get') {
        if (message.isFill) return onFillGet(node, packet, message.query, foreground.isBusy);
        foreground.notePassing();
        return onGet(node, summaries, packet, message.query);
      }
      if (message.kind === 'wait') onWait(node, claims, packet, message.query);
      else if (isKind(packet, 'offer')) surveys.onOffer(packet);
      // A stranger could route these through a neighbour, and so speak in its name.
      else if (packet.path.length > 1) return undefined;
      else if (message.kind === 'summary') onSummary(senderOf(packet), message);
      else if (message.kind === 'echo') surveys.onEcho(senderOf(packet), message);
      return undefined;
    },

    forward({ message, route = [], path }) {
      const [next] = route;
      if (message.kind === 'get' || message.kind === 'reply') foreground.notePassing();
      if (message.kind === 'get' && next !== undefined)
        expectFrom(node, next, message.query, route.length);
      return message.kind === 'offer' && isDoubtful(path.at(-1) ?? '', message)
        ? 'stop'
        : undefined;
    },
    needsNoRoutes: true,
    scoresChanged: () => summaries.reconsider(),

    undelivered({ message }, neighbour) {
      if (message.kind === 'summary') summaries.retell(neighbour);
      return undefined;
    },

    admit({ copy }) {
      // By then the copy is stored, if it is going to be.
      if (claims.rankOf(copy.key) !== undefined) node.after(0, () => claims.release(copy.key));
      return !uses('essentials') || settings.eviction !== 'own' || !displacesEssential(node, copy);
    },

    worth: () => (entry) => {
      if (stays(entry.key)) return Infinity;
      return uses('worth') ? worthOf(node, summaries, entry) : 0;
    },
    valuesExpired: true,

    link(neighbour, up) {
      summaries.link(neighbour, up);
      filler.link(neighbour, up);
      if (up) return;
      surveys.linkDown(neighbour);
      audits.forget(neighbour);
    },

    catalogueChanged() {
      summaries.catalogueChanged();
      prefetcher.catalogueChanged();
      filler.catalogueChanged();
    },

    uplinkChanged() {
      if (node.gateway === undefined) claims.releaseAll();
      filler.reconsider();
      changed();
    },

    renewed({ key }) {
      claims.release(key);
      changed();
    },

    tables: () => ({ summaries: summaries.rows }),
    requested() {
      prefetcher.disturb();
      foreground.noteRequest();
    },
    kept({ key }) {
      if (stays(key)) summaries.announce(key);
      changed();
    },
    dropped(entry, reason) {
      if (reason === 'invalid') prefetcher.budget.invalidated(entry);
      if (reason === 'invalid') filler.reconsider();
      changed();
    },
  };
}
