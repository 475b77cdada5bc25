import type { NetworkOptions } from './network.ts';

/** In the papers a gateway is a server: it has every document, and no cache. */
export const SERVER: Pick<NetworkOptions, 'terminals'> = {
  terminals: { gateway: { budgetBytes: 0 } },
};
