/** Small networks of real terminals, for tests that read like stories. */
export { MEDIA, type Sent } from './medium.ts';
export type { Answer, Network, NetworkOptions } from './network.ts';
export { DOCUMENT_BYTES, DOCUMENT_TTL_MS } from './origin.ts';
export { SERVER } from './server.ts';
export type { Request } from './station.ts';
export { chain, clique, graph, star } from './topology.ts';
