import { Board } from './board.ts';
import { signBulletin, type Draft, type Post } from './bulletin.ts';
import type { Delegation, SignedDelegation, Staff } from './delegation.ts';
import { signDelegation } from './enrolment.ts';
import { generateSigner, type Signer } from '../keys.ts';

export const UNTIL = 1_000_000;

export interface TestPhone {
  signer: Signer;
  key: string;
  delegation: SignedDelegation;
  /** Signs whatever it is told to, within its delegation or not. */
  write(text: string, draft?: Partial<Draft>): Promise<Post>;
}

export function phoneWith(signer: Signer, delegation: SignedDelegation): TestPhone {
  const first = {
    serial: 0,
    revision: 0,
    topic: 'announcement',
    postedAt: 1,
    signedAt: 1,
  } as const;
  return {
    signer,
    key: signer.publicKey,
    delegation,
    write: (text, draft) =>
      signBulletin(signer, delegation, { ...first, body: JSON.stringify(text), ...draft }),
  };
}

export async function testPhone(
  organiser: Signer,
  terms: Partial<Delegation> = {},
  own?: Signer,
): Promise<TestPhone> {
  const signer = own ?? (await generateSigner());
  const usual = { key: signer.publicKey, number: 1, name: 'Info desk', until: UNTIL };
  return phoneWith(
    signer,
    await signDelegation(organiser, { ...usual, topics: ['announcement'], ...terms }),
  );
}

/** A board, and a way to give it a catalogue's word on staff. */
export function testBoard(site: string): Board & { hear(news: Partial<Staff>): void } {
  let staff: Staff | undefined;
  const board = new Board(site, () => staff);
  return Object.assign(board, {
    hear(news: Partial<Staff>) {
      staff = { delegations: [], revoked: [], closed: [], expiredUpTo: 0, ...news };
      board.review();
    },
  });
}

export const bulletinsOf = (...posts: Post[]): unknown[] => posts.map(({ signed }) => signed);

export const textsOn = (board: Board): unknown[] =>
  board.standing.map(({ signed }) => JSON.parse(signed.content.body));
