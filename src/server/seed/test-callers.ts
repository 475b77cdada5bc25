import type { Catalogue } from '../../content/catalogue.ts';
import { createPeer, type Peer } from '../../peer/peer.ts';
import { baseTerminalConfig } from '../../peer/terminal-config.ts';
import { CUT_OFF, MemoryCatalogues } from '../../peer/test-peers.ts';
import type { Store } from '../../peer/transfer/holdings.ts';
import { configureScheme } from '../../schemes/table.ts';
import { NativeChannel } from './port/native-channel.ts';

/** It keeps nothing, since each caller reads one document once. */
export const NO_STORE = {
  amend: async () => undefined,
  promptly: (awaited: unknown) => awaited,
} as unknown as Store;

/** The product's peer in Node, with no origin or signalling. It dials seeds, and can reach nobody else. */
export function caller(catalogue: Catalogue, seeds: string[], id?: string): Peer {
  const peer = createPeer({
    scheme: 'adaptive',
    terminal: {
      ...baseTerminalConfig({}, id),
      scheme: configureScheme('adaptive', { prefetchBytes: 0 }),
      budgetBytes: 0,
    },
    store: {
      documents: NO_STORE,
      catalogues: new MemoryCatalogues(catalogue.signed.content.site, catalogue),
      rows: [],
    },
    origin: CUT_OFF.origin,
    network: { ...CUT_OFF.network, seeds, dialling: { load: async () => NativeChannel.dial } },
  });
  peer.setSharing(true);
  return peer;
}

/** Resolves to whether its first block came, verified, over one link. */
export const fetchesFromNeighbour = (peer: Peer, path: string): Promise<boolean> =>
  new Promise((resolve) => {
    peer.driver.request(path, 'cached', {
      promise() {},
      respond: (answer) =>
        resolve(
          answer?.found.hops === 1 &&
            answer.body
              .read()
              .next()
              .then(({ done }) => !done),
        ),
    });
  });
