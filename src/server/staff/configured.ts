import type { Signer } from '../../content/keys.ts';
import { TOPICS } from '../../content/staff/delegation.ts';
import { signDelegation } from '../../content/staff/enrolment.ts';
import type { StaffEntry } from '../config/site-options.ts';
import { isRevoked, readRoster, type Member } from './roster.ts';

/** Its end is its number too, so every build signs the same delegation, and a longer one outranks it. */
async function memberOf(
  signer: Signer,
  { key, name, until: end, topics = [...TOPICS], revoked }: StaffEntry,
): Promise<Member> {
  const until = Date.parse(end);
  const delegation = await signDelegation(signer, {
    key,
    number: until,
    name,
    topics: [...new Set(topics)],
    until,
  });
  return { delegation, ...(revoked && { revokedUpTo: revoked === true ? until : revoked }) };
}

/** Of two words on one phone, that with the later end stands. A revocation is undone only by a later end. */
function merged(one: Member, other: Member): Member {
  const both = [one, other];
  const numberOf = ({ delegation }: Member): number => delegation.content.number;
  const untilOf = ({ delegation }: Member): number => delegation.content.until;
  const [{ delegation }] = both.toSorted(
    (a, b) => untilOf(b) - untilOf(a) || numberOf(b) - numberOf(a),
  ) as [Member];
  const isOut = both.some((each) => isRevoked(each) && untilOf(each) >= delegation.content.until);
  const numbers = [
    ...both.flatMap(({ revokedUpTo }) => revokedUpTo ?? []),
    ...(isOut ? both.map(numberOf) : []),
  ];
  return { delegation, ...(numbers.length > 0 && { revokedUpTo: Math.max(...numbers) }) };
}

/** Reads the staff of the folder and of the config as one roster, in the order of their keys. */
export function rosterReader(
  keyPath: string,
  signer: Signer,
  entries: StaffEntry[] = [],
): () => Promise<Member[]> {
  const configured = Promise.all(entries.map((entry) => memberOf(signer, entry)));
  return async () => {
    const byKey = new Map<string, Member>();
    for (const member of [
      ...(await readRoster(keyPath, signer.publicKey)),
      ...(await configured),
    ]) {
      const { key } = member.delegation.content;
      byKey.set(key, merged(byKey.get(key) ?? member, member));
    }
    return [...byKey].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, member]) => member);
  };
}

export function entryOf(member: Member): StaffEntry {
  const { key, name, until, topics } = member.delegation.content;
  const revoked = isRevoked(member) || member.revokedUpTo;
  return {
    key,
    name,
    until: new Date(until).toISOString(),
    ...(topics.length < TOPICS.length && { topics }),
    ...(revoked && { revoked }),
  };
}
