import type { Scheme } from '../terminal/scheme.ts';

/** The least scheme that uses routes: it asks the nearest gateway, and evicts by recency. */
export const askGateway: Scheme = {
  messages: [],
  eviction: () => ({ worth: () => (entry) => entry.usedAt }),
  start: (node) => ({
    search: ({ query }) => node.routing.send(node.gatewayFor(query.key), { kind: 'get', query }),
  }),
};
