import * as v from 'valibot';
import { verify, type PublicKey } from '../keys.ts';

export const DELEGATION_FORMAT = 1;
export const TOPICS = ['announcement', 'session-change'] as const;
export const MAX_NAME_CHARS = 60;
/** Keys that are not revoked. With the limits of a bulletin, it bounds what a phone must hold. */
export const MAX_STAFF = 50;

export const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
export const token = (length: number): v.GenericSchema<string> =>
  v.pipe(v.string(), v.regex(new RegExp(`^[\\w-]{${length}}$`)));

/** Reading drops unknown fields and puts the rest in this order, which is how they are signed. */
export const signedDelegation = v.object({
  signature: token(86),
  content: v.object({
    format: v.literal(DELEGATION_FORMAT),
    site: token(43),
    key: token(43),
    // Rises with each delegation to this key.
    number: whole,
    name: v.pipe(v.string(), v.maxLength(MAX_NAME_CHARS)),
    topics: v.pipe(v.array(v.picklist(TOPICS)), v.maxLength(TOPICS.length)),
    until: whole,
  }),
});

export type SignedDelegation = v.InferOutput<typeof signedDelegation>;
export type Delegation = SignedDelegation['content'];
export type Topic = Delegation['topics'][number];

/** A key's delegations, up to and including this number. */
export interface Ending {
  key: PublicKey;
  number: number;
}

/** Of what was written under them, only these hashes stand. So nothing can be back-dated. */
export interface Closure extends Ending {
  hashes: string[];
}

/** What a catalogue says of staff. */
export interface Staff {
  delegations: SignedDelegation[];
  revoked: Ending[];
  closed: Closure[];
  /** The latest `until` that the organiser's clock has passed, for phones whose own is slow. */
  expiredUpTo: number;
}

export const endingOf = <T extends Ending>(
  endings: readonly T[] | undefined,
  { key, number }: Ending,
): T | undefined => endings?.find((ending) => ending.key === key && ending.number >= number);

export const isSignedBy = async (
  site: PublicKey,
  { signature, content }: SignedDelegation,
): Promise<boolean> =>
  content.site === site && verify(site, 'delegation', JSON.stringify(content), signature);
