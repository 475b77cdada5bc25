import { BLOCK_BYTES, etagOf, type DocumentRecord } from '../../src/content/record.ts';
import type { Answer } from '../routes/job.ts';
import { spanOf, type Span } from './range.ts';
import { documentResponse, unsatisfiableResponse, type Reading } from './response.ts';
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

export function answerFrom(
  request: Request,
  wanted: BlockRequest,
  source: Source,
  reading: Reading,
): Answer {
  const span = wantedSpan(request, wanted.record);
  if (span !== 'unsatisfiable')
    return { response: documentResponse(wanted, source, span, reading), from: source };
  void source.blocks.return(undefined);
  return { response: unsatisfiableResponse(wanted.record) };
}
