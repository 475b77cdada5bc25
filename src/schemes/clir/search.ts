import type { TerminalId } from '../../core/packet.ts';
import type { Node, Search } from '../../core/scheme.ts';
import { askHolder, holderWaitMs } from '../parts/redirection.ts';
import type { ClirMessage } from './messages.ts';

/** No terminal has this address, so only a holder can answer a discovery of it. */
const NOBODY = '@nobody';

export interface Lead {
  holder: TerminalId;
  failed(): void;
}

/** A requester tries a holder that it knows of, then its route to the gateway, then discovery. */
export function clirSearch(
  node: Node<ClirMessage>,
  search: Search<ClirMessage>,
  lead: Lead | undefined,
  crossLayer: boolean,
): void {
  const { query } = search;
  const gateway = node.gatewayFor(query.key);
  const isGateway = node.gateway === gateway;
  const hasRoute = (): boolean => !isGateway && node.hopsTo(gateway) !== undefined;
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
    node.send(gateway, { kind, query });
    kind = 'final-get';
  };

  /** §3.3: the request rides in the route request, and a holder answers as the gateway would. */
  const discover = (mayUseGateway: boolean): void => {
    const target = mayUseGateway && query.want === 'fresh' && !isGateway ? gateway : NOBODY;
    ignoreRefusals();
    node.discover(
      target,
      (found) => {
        if (search.done) return;
        if (!found) return search.fail();
        if (!found.holds) return askGateway(() => discover(false));
        search.promise();
        onRefusal(() => (target === NOBODY ? search.fail() : askGateway(() => search.fail())));
        node.send(found.address, { kind: 'holder-get', query });
      },
      query,
    );
  };

  const seek = (): void => {
    if (!crossLayer) askGateway(() => search.fail());
    // A route that outlives a refusal leads to a gateway that cannot help.
    else if (hasRoute()) askGateway(() => discover(!hasRoute()));
    else discover(true);
  };

  // With no route to either, one discovery finds this holder, a nearer one or the gateway.
  if (!lead || (crossLayer && !hasRoute() && node.hopsTo(lead.holder) === undefined)) return seek();
  kind = 'final-get';
  onRefusal(() => {
    lead.failed();
    seek();
  }, holderWaitMs(node));
  askHolder(node, query, lead.holder);
}
