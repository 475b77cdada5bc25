import type { DocumentRecord } from '../../src/content/record.ts';
import type { Answer, Job } from './job.ts';

/** Workbox's callbacks about a cache, applied to Hopcache's store and to its neighbours' copies. */

/** Asked before any byte has come, so the response has the record's status and headers alone. */
export async function mayBeKept(job: Job, { status, headers }: DocumentRecord): Promise<boolean> {
  const { request, handler } = job;
  for (const callback of handler.iterateCallbacks('cacheWillUpdate')) {
    const response = new Response(null, { status, headers });
    if (!(await callback({ request, response, event: handler.event }))) return false;
  }
  return true;
}

export async function withCachePlugins(
  job: Job,
  cacheName: string,
  find: (job: Job) => Promise<Answer | undefined>,
): Promise<Answer | undefined> {
  const { handler } = job;
  const { event } = handler;
  const request = await handler.getCacheKey(job.request, 'read');
  const keyed = { ...job, url: new URL(request.url) };

  const vet = async (copy: Response): Promise<Answer | undefined> => {
    let cachedResponse: Response | undefined = copy;
    for (const callback of handler.iterateCallbacks('cachedResponseWillBeUsed')) {
      cachedResponse = (await callback({ cacheName, request, cachedResponse, event })) ?? undefined;
    }
    if (cachedResponse !== copy) copy.body?.cancel().catch(() => undefined);
    return cachedResponse && { response: cachedResponse };
  };

  let answer = await find(keyed);
  if (answer?.from && ['local', 'peer', 'stale'].includes(answer.from.detail)) {
    const vetted = await vet(answer.response);
    answer = vetted ? { ...answer, ...vetted } : await find({ ...keyed, refusesCopies: true });
  }
  if (answer?.from && ['origin', 'peer', 'relay'].includes(answer.from.detail)) {
    const update = { cacheName, request, newResponse: new Response(null, answer.response), event };
    void handler.waitUntil(handler.runCallbacks('cacheDidUpdate', update));
  }
  return answer;
}
