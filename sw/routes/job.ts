import type { StrategyHandler } from 'workbox-strategies';
import type { Site } from '../site.ts';
import type { Source } from '../sources/source.ts';

/** One request, on its way through the worker. */
export interface Job {
  site: Site;
  request: Request;
  /** Names the document. It is the request's own, unless a plugin chose another key. */
  url: URL;
  handler: StrategyHandler;
  hasPlugins: boolean;
  /** A plugin has refused the copy that was found, so only the origin will do. */
  refusesCopies: boolean;
}

export interface Answer {
  response: Response;
  /** Absent unless the response is a shared document. */
  detail?: Source['detail'];
}

export const delay = (ms: number): Promise<undefined> =>
  new Promise((resolve) => setTimeout(resolve, ms));

/** Keeps the worker running for work that outlasts the response. It must never reject. */
export const keeperOf =
  ({ handler }: Job) =>
  (work: Promise<unknown>): void =>
    void handler.waitUntil(work);

/**
 * The request as it is, with its credentials. A page may be slow for its own reasons, so it is given
 * up only if the whole origin is silent. Undefined if it fails.
 */
export async function fetchUnlessSilent(
  job: Job,
  request = job.request,
): Promise<Response | undefined> {
  const { site, handler } = job;
  let isAnswered = false;
  const answer = handler.fetch(request).catch(() => undefined);
  const watched = delay(site.config.originTimeoutMs / 4).then(async () =>
    isAnswered || (await site.uplink.check()) || !site.catalogues.current ? answer : undefined,
  );
  const response = await Promise.race([answer, watched]);
  isAnswered = true;
  return response;
}
