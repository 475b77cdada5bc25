import type { StrategyHandler } from 'workbox-strategies';
import type { Provenance } from '../../src/browser/bridge/protocol.ts';
import type { KeepAlive } from '../sources/source.ts';

/** One request, on its way through the worker. */
export interface Job {
  request: Request;
  /** Names the document. It is the request's own, unless a plugin chose another key. */
  url: URL;
  handler: StrategyHandler;
  keepAlive: KeepAlive;
  hasPlugins: boolean;
  /** A plugin has refused the copy that was found, so only the origin will do. */
  refusesCopies: boolean;
}

export interface Answer {
  response: Response;
  /** Absent unless the response is a shared document. */
  from?: Provenance;
}
