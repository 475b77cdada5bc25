import type { TerminalId } from '../terminal/packet.ts';
import type { Scheme } from '../terminal/scheme.ts';
import { Network, type NetworkOptions } from './network.ts';

type Settings = Record<string, number | string | boolean>;
type Configurable = { configure(settings?: Settings): Scheme };

export interface Topology {
  /** Starts the terminals. Those whose names begin with `gateway` have an uplink. */
  with(
    scheme: Scheme | Configurable,
    options?: Partial<NetworkOptions> & { settings?: Settings },
  ): Network;
}

function ofChains(chains: readonly (readonly TerminalId[])[]): Topology {
  return {
    with(scheme, { settings, ...options } = {}) {
      const net = new Network('configure' in scheme ? scheme.configure(settings) : scheme, options);
      for (const id of new Set(chains.flat())) net.add(id);
      for (const ids of chains) {
        ids.slice(1).forEach((id, index) => net.link(ids[index] as TerminalId, id));
      }
      return net;
    },
  };
}

export const chain = (...ids: TerminalId[]): Topology => ofChains([ids]);

/** Any shape, as chains: `graph('gateway-a-b', 'a-c', 'loner')`. */
export const graph = (...chains: string[]): Topology =>
  ofChains(chains.map((ids) => ids.split('-')));

export const star = (hub: TerminalId, ...spokes: TerminalId[]): Topology =>
  ofChains([[hub], ...spokes.map((spoke) => [hub, spoke])]);

export const clique = (...ids: TerminalId[]): Topology =>
  ofChains(ids.flatMap((a, index) => [[a], ...ids.slice(index + 1).map((b) => [a, b])]));
