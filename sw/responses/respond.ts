import { BLOCK_BYTES, etagOf, type DocumentRecord } from '../../src/content/record.ts';
import type { Answer, Job } from '../routes/job.ts';
import { spanOf, type Span } from './range.ts';
import { documentResponse, unsatisfiableResponse, type Resume } from './response.ts';
import type { BlockRequest, Source } from '../sources/source.ts';

type Wanted = Span | 'unsatisfiable' | undefined;

export function wantedSpan({ headers }: Request, record: DocumentRecord): Wanted {
  const isSameVersion = (headers.get('if-range') ?? etagOf(record)) === etagOf(record);
  return isSameVersion ? spanOf(headers.get('range'), record.size) : undefined;
}

export const blocksOf = (span: Span | undefined): Pick<BlockRequest, 'first' | 'end'> => ({
  first: Math.floor((span?.start ?? 0) / BLOCK_BYTES),
  end: span && Math.ceil(span.end / BLOCK_BYTES),
});

/** A page asks later where it came from. */
export function notePage(job: Job, { detail, hops, ageMs }: Omit<Source, 'blocks'>): void {
  if (job.request.mode !== 'navigate') return;
  job.site.notePage((job.handler.event as FetchEvent).resultingClientId, { detail, hops, ageMs });
}

export function answerFrom(job: Job, wanted: BlockRequest, source: Source, resume: Resume): Answer {
  const span = wantedSpan(job.request, wanted.record);
  if (span === 'unsatisfiable') {
    void source.blocks.return(undefined);
    return { response: unsatisfiableResponse(wanted.record) };
  }
  notePage(job, source);
  const { notices } = job.site;
  const response = documentResponse(wanted, source, span, { resume, count: notices.served });
  return { response, detail: source.detail };
}
