import { isLarge } from '../../src/peer/transfer/body.ts';
import type { DocumentRecord } from '../../src/content/record.ts';
import { keeperOf, type Answer, type Job } from './job.ts';
import { DIFFERENT, fromOrigin, locate } from '../sources/locate.ts';
import { mayBeKept } from './plugins.ts';
import { answerFrom, blocksOf, wantedSpan } from '../responses/respond.ts';
import { redirectResponse, unsatisfiableResponse } from '../responses/response.ts';
import type { BlockRequest } from '../sources/source.ts';

/** The request is one for the origin after all. */
export const UNSHARED = 'unshared';

/** Answers for a URL that the catalogue may list. Undefined if it is listed, and cannot be had. */
export async function answerListed(job: Job): Promise<Answer | typeof UNSHARED | undefined> {
  const { site, url } = job;
  const record = site.recordOf(url);
  if (!record || !(await mayBeKept(job, record))) return UNSHARED;
  const answer = await answerWith(job, record);
  if (answer !== DIFFERENT) return answer;
  // The origin may have had something different because there is a newer catalogue.
  const newer = site.recordOf(url);
  const second = newer && newer.version !== record.version ? await answerWith(job, newer) : answer;
  if (second !== DIFFERENT) return second;
  if (newer && !site.uplink.hasNewKey) site.noteRewritten(newer);
  return UNSHARED;
}

async function answerWith(
  job: Job,
  record: DocumentRecord,
): Promise<Answer | typeof DIFFERENT | undefined> {
  const { site, request, handler } = job;
  if (record.headers.location !== undefined) {
    return { response: redirectResponse(record, site.root, new URL(request.url).search) };
  }
  const span = wantedSpan(request, record);
  if (span === 'unsatisfiable') return { response: unsatisfiableResponse(record) };

  const wanted: BlockRequest = {
    record,
    ...blocksOf(span),
    // A frame is seldom the leader, and a large document is not worth holding back in case it is.
    isNavigation:
      request.mode === 'navigate' && (request.destination === 'document' || !isLarge(record)),
    keepAlive: keeperOf(job),
    fetch: job.hasPlugins ? (url, init) => handler.fetch(new Request(url, init)) : undefined,
  };
  const source = await (job.refusesCopies ? fromOrigin(site, wanted) : locate(site, wanted));
  if (!source || source === DIFFERENT) return source;
  return answerFrom(job, wanted, source, async (first) => {
    const next = await locate(site, { ...wanted, first, isNavigation: false });
    return next === DIFFERENT ? undefined : next;
  });
}
