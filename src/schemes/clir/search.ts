import { WANT, type TerminalId } from '../../core/terminal/packet.ts';
import type { Node, Search } from '../../core/terminal/scheme.ts';
import { askHolder, holderWaitMs } from '../parts/redirection.ts';
import type { ClirMessage } from './messages.ts';

/** No terminal has this address, so only a holder can answer a discovery of it. */
const NOBODY = '@nobody';

export interface SearchOptions {
  /** A holder from this terminal's own redirection cache. */
  lead: { holder: TerminalId; failed(): void } | undefined;
  crossLayer: boolean;
  /** Whether a silent lead is given up before the timeout. */
  fallBack: boolean;
  /** Whether the last refusal was a terminal's answer, and not a broken route. */
  wasMiss(): boolean;
}

/** A requester tries a holder that it knows of, then its route to the gateway, then discovery. */
export function clirSearch(
  node: Node<ClirMessage>,
  search: Search<ClirMessage>,
  { lead, crossLayer, fallBack, wasMiss }: SearchOptions,
): void {
  const { query } = search;
  const gateway = node.gatewayFor(query.key);
  const isGateway = node.gateway === gateway;
  const hasRoute = (): boolean => !isGateway && node.routing.hopsTo(gateway) !== undefined;
  // Condition 1 also covers a second try: the first may have been lost to a redirection.
  let kind: 'get' | 'final-get' = 'get';

  /** A redirection error that gets as far as the requester is a refusal like any other. */
  const onRefusal = (next: () => void, ms = Infinity): void => {
    search.wait(ms, next);
    search.listen(({ message }) => message.kind === 'redirection-error' && next());
  };
  const ignoreRefusals = (): void => onRefusal(ignoreRefusals);

  const askGateway = (next: () => void): void => {
    onRefusal(next);
    node.routing.send(gateway, { kind, query });
    kind = 'final-get';
  };

  /** §3.3: the request rides in the route request, and a holder answers as the gateway would. */
  const discover = (mayUseGateway: boolean): void => {
    const target =
      mayUseGateway && query.want === WANT.copyOrFetch && !isGateway ? gateway : NOBODY;
    ignoreRefusals();
    node.routing.discover(
      target,
      (found) => {
        if (search.done) return;
        if (!found || (!found.holds && target === NOBODY)) return search.fail();
        if (!found.holds) return afterDiscovery();
        search.promise();
        onRefusal(() => (target === NOBODY ? search.fail() : askGateway(() => search.fail())));
        node.routing.send(found.address, { kind: 'holder-get', query });
      },
      query,
    );
  };

  const afterDiscovery = (): void =>
    askGateway(() =>
      hasRoute() && !wasMiss() ? askGateway(() => search.fail()) : discover(false),
    );

  const seek = (): void => {
    if (crossLayer && !hasRoute()) return discover(true);
    const mayBeRedirected = kind === 'get';
    askGateway(() => {
      // A live route and no answer: the request was lost on its way to some holder.
      if (mayBeRedirected && hasRoute() && !wasMiss()) seek();
      else if (crossLayer) discover(!wasMiss());
      else search.fail();
    });
  };

  // With no route to either, one discovery finds this holder, a nearer one or the gateway.
  if (!lead || (crossLayer && !hasRoute() && node.routing.hopsTo(lead.holder) === undefined))
    return seek();
  kind = 'final-get';
  onRefusal(
    () => {
      lead.failed();
      seek();
    },
    fallBack ? holderWaitMs(node) : Infinity,
  );
  askHolder(node, query, lead.holder);
}
