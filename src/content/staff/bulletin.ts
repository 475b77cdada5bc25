import * as v from 'valibot';
import { sha256, utf8 } from '../bytes.ts';
import {
  isSignedBy,
  signedDelegation,
  token,
  TOPICS,
  whole,
  type SignedDelegation,
} from './delegation.ts';
import { sign, verify, type PublicKey, type Signer } from '../keys.ts';
import { MAX_BODY_BYTES } from '../../core/limits/bulletin-size.ts';

export { MAX_BODY_BYTES };

export const BULLETIN_FORMAT = 1;
/** Serials run from 0, so which bulletins are within the limit never depends on their order. */
export const MAX_BULLETINS_A_KEY = 200;
/** The revision of a retraction. No edit can follow it. */
export const RETRACTED = 100;
/** 132 bits. */
const HASH_CHARS = 22;

function isBody(text: string): boolean {
  try {
    JSON.parse(text);
    return utf8(text).length <= MAX_BODY_BYTES;
  } catch {
    return false;
  }
}

const signedBulletin = v.object({
  signature: token(86),
  delegation: signedDelegation,
  content: v.object({
    format: v.literal(BULLETIN_FORMAT),
    serial: v.pipe(whole, v.maxValue(MAX_BULLETINS_A_KEY - 1)),
    revision: v.pipe(whole, v.maxValue(RETRACTED)),
    topic: v.picklist(TOPICS),
    postedAt: whole,
    signedAt: whole,
    // JSON, kept as text: parsed, `1e999` would pass under the signature of `null`.
    body: v.string(),
  }),
});

export type SignedBulletin = v.InferOutput<typeof signedBulletin>;
export type Draft = Omit<SignedBulletin['content'], 'format'>;

/** One revision of a bulletin, verified. */
export interface Post {
  /** Made from the author's key, so no other key can write a revision of it. */
  id: string;
  hash: string;
  signed: SignedBulletin;
}

/** Enough to tell which of two revisions wins. */
export const mark = v.tuple([
  v.pipe(v.string(), v.maxLength(HASH_CHARS + 4)),
  whole,
  whole,
  token(HASH_CHARS),
]);
export type Mark = [id: string, delegation: number, revision: number, hash: string];

export const markOf = ({ id, hash, signed }: Post): Mark => [
  id,
  signed.delegation.content.number,
  signed.content.revision,
  hash,
];

/** A total order with no clock in it, so every terminal settles on the same revision. */
export function outranks(one: Mark, other: Mark | undefined): boolean {
  if (!other) return true;
  const lead = one[1] - other[1] || one[2] - other[2];
  return lead === 0 ? one[3] > other[3] : lead > 0;
}

export const bulletinId = (key: PublicKey, serial: number): string =>
  `${key.slice(0, HASH_CHARS)}.${serial}`;

const textOf = ({ delegation, content }: Omit<SignedBulletin, 'signature'>): string =>
  JSON.stringify([delegation.content, content]);

async function postOf(signed: SignedBulletin): Promise<Post> {
  const id = bulletinId(signed.delegation.content.key, signed.content.serial);
  return { id, hash: (await sha256(utf8(textOf(signed)))).slice(0, HASH_CHARS), signed };
}

export async function signBulletin(
  author: Signer,
  delegation: SignedDelegation,
  { serial, revision, topic, postedAt, signedAt, body }: Draft,
): Promise<Post> {
  const format = BULLETIN_FORMAT;
  const content = { format, serial, revision, topic, postedAt, signedAt, body } as const;
  const signature = await sign(author, 'bulletin', textOf({ delegation, content }));
  return postOf({ signature, delegation, content });
}

/**
 * Checks a bulletin from anywhere. It asks neither a clock nor a catalogue, so all terminals agree,
 * and whoever passes on a forgery is at fault. What `isWanted` refuses costs no signature check.
 */
export async function openBulletin(
  site: PublicKey,
  data: unknown,
  isWanted: (post: Post) => boolean = () => true,
): Promise<Post | 'forged' | 'skipped'> {
  const read = v.safeParse(signedBulletin, data);
  if (!read.success) {
    const format = (data as Partial<SignedBulletin> | null)?.content?.format;
    return typeof format === 'number' && format > BULLETIN_FORMAT ? 'skipped' : 'forged';
  }
  const post = await postOf(read.output);
  if (!isWanted(post)) return 'skipped';
  const { signature, delegation, content } = post.signed;
  const { key, topics, until } = delegation.content;
  const isGenuine =
    isBody(content.body) &&
    topics.includes(content.topic) &&
    content.postedAt <= content.signedAt &&
    content.signedAt <= until &&
    (await isSignedBy(site, delegation)) &&
    (await verify(key, 'bulletin', textOf(post.signed), signature).catch(() => false));
  return isGenuine ? post : 'forged';
}
