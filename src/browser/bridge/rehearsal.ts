import type { Peer } from '../../peer/peer.ts';
import type { LinkProtocol } from '../../peer/protocols/table.ts';

/** What the rehearsal's page gives the peer that it hosts. That peer then uses no signalling. */
export interface RehearsalHooks {
  protocol: LinkProtocol;
  /** Asked at each dial of a seed. */
  mayDial(): boolean;
  attach(peer: Peer, seeds: { readonly size: number }): void;
}

export interface WithRehearsal {
  HOPCACHE_REHEARSAL?: RehearsalHooks;
}
