import * as v from 'valibot';
import { WANTS } from '../../../core/terminal/packet.ts';
import type { Node } from '../../../core/terminal/scheme.ts';
import { count, key, query } from '../../../core/terminal/wire.ts';
import type { MessageOf } from '../../define.ts';
import { MAX_DOCUMENTS, MAX_ROWS, wordsFor } from './table.ts';

const MAX_WORDS = wordsFor(MAX_DOCUMENTS);
const want = query.entries.want;
const words = v.pipe(v.array(v.pipe(v.number(), v.safeInteger())), v.maxLength(MAX_WORDS));
const run = v.object({ row: count, at: count, words });

export const linkMessages = [
  v.object({
    kind: v.literal('summary'),
    catalogue: v.optional(count),
    isWhole: v.boolean(),
    runs: v.pipe(v.array(run), v.maxLength((MAX_ROWS * MAX_WORDS) >> 1)),
  }),
  v.object({ kind: v.literal('coming'), query }),
  v.object({ kind: v.literal('wait'), query }),
  v.object({ kind: v.literal('survey'), id: count, key, want, hops: count, rank: count }),
  v.object({ kind: v.literal('echo'), id: count, depth: count }),
  v.object({
    kind: v.literal('offer'),
    id: count,
    key,
    wants: v.pipe(v.array(want), v.maxLength(WANTS.length)),
    rank: v.optional(count),
  }),
] as const;

export type LinkMessage = MessageOf<typeof linkMessages>;
export type Of<K extends LinkMessage['kind']> = Extract<LinkMessage, { kind: K }>;
export type LinkNode = Node<LinkMessage>;
