import type { Want } from '../../../src/core/terminal/packet.ts';
import type { DocumentRecord } from '../../../src/content/record.ts';
import { keeperOf, type Answer, type Job } from '../job.ts';
import { Race } from '../../sources/race.ts';
import { answerFrom } from '../../responses/respond.ts';
import { redirectResponse } from '../../responses/response.ts';
import type { Source } from '../../sources/source.ts';

/** Once a holder has answered, it is waited for this much longer. */
const PROMISE_MS = 2000;

export const keyOf = ({ pathname, search }: URL): string => pathname + search;

/** This browser's copy of a live site's document. An expired one comes only if `want` is `stale`. */
export async function ownCopy(job: Job, want: Want): Promise<Answer | undefined> {
  const { store, notices } = job.site;
  const held = await store.sealed(keyOf(job.url));
  if (!held || !(held.isFresh || want === 'stale')) return undefined;
  const source = await store.open({ record: held.record, first: 0 });
  if (source) notices.used(held.record.path);
  return answerWith(job, held.record, source);
}

/** A copy from the mesh: of that version, or of any. A holder must answer within `patienceMs`. */
export async function meshCopy(
  job: Job,
  want: Want,
  { version, patienceMs }: { version?: string | undefined; patienceMs?: number } = {},
): Promise<Answer | undefined> {
  const isNavigation = job.request.mode === 'navigate';
  const sought = { record: { path: keyOf(job.url), version }, first: 0, isNavigation };
  const race = new Race();
  let isPromised = false;
  const search = race.enter(job.site.leader.search(sought, want, () => (isPromised = true)));
  await race.wait(search, patienceMs);
  if (isPromised) await race.wait(search, PROMISE_MS);
  const source = race.end();
  return source?.record && answerWith(job, source.record, source);
}

function answerWith(job: Job, record: DocumentRecord, source?: Source): Answer | undefined {
  const { site } = job;
  if (!source) return undefined;
  const isForbidden = source.detail === 'stale' && record.mustRevalidate;
  if (isForbidden || record.headers.location !== undefined) {
    void source.blocks.return(undefined);
    return isForbidden ? undefined : { response: redirectResponse(record, site.root, '') };
  }
  return answerFrom(job, { record, first: 0, keepAlive: keeperOf(job) }, source, async (first) => {
    const rest = await site.leader.search({ record, first }, 'stale', () => undefined);
    if (rest) return rest;
    const blocks = await site.origin.document(record, { first });
    return typeof blocks === 'string' ? undefined : { ...source, detail: 'origin', blocks };
  });
}
