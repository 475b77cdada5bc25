import { existsSync } from 'node:fs';
import { MAX_NAME_CHARS, MAX_STAFF, TOPICS, type Topic } from '../../content/staff/delegation.ts';
import { codeOfDelegation, signDelegation, staffKeyIn } from '../../content/staff/enrolment.ts';
import type { PublicKey, Signer } from '../../content/keys.ts';
import { GatewayError, type Warn } from '../failure.ts';
import { DEFAULT_KEY_PATH, loadKey } from '../keys/key-file.ts';
import type { StaffEntry } from '../config/site-options.ts';
import { entryOf, rosterReader } from './configured.ts';
import { isRevoked, writeMember, type Member } from './roster.ts';

export { TOPICS };

export interface StaffOptions {
  /** The site's key, as given to `serve`. It must exist. */
  keyPath?: string;
  /** The key itself, as PEM text, in place of that file. */
  key?: string | undefined;
  /** Those that the config names. */
  staff?: StaffEntry[] | undefined;
  /** `console.warn` by default. */
  onWarning?: Warn;
}

export interface StaffTerms {
  /** As the phone shows it. */
  key: PublicKey;
  /** Shown as the author of its bulletins. */
  name: string;
  /** A date, or milliseconds since 1970. */
  until: Date | number;
  /** All of them by default. */
  topics?: readonly Topic[];
}

export interface StaffMember {
  key: PublicKey;
  name: string;
  topics: Topic[];
  until: number;
  state: 'active' | 'expired' | 'revoked';
  /** For `hopcache.enrol`, on a phone that the catalogue cannot reach. */
  code: string;
}

const refuse = (message: string): GatewayError => new GatewayError('staff', message);

function describe(member: Member): StaffMember {
  const { key, name, topics, until } = member.delegation.content;
  const state = isRevoked(member) ? 'revoked' : Date.now() >= until ? 'expired' : 'active';
  return { key, name, topics, until, state, code: codeOfDelegation(member.delegation) };
}

async function open({
  keyPath = DEFAULT_KEY_PATH,
  key,
  staff,
  onWarning = console.warn,
}: StaffOptions): Promise<{
  keyPath: string;
  signer: Signer;
  roster: Member[];
}> {
  // A new key would be another site's, and the mistake would show only on the phone.
  if (key === undefined && !existsSync(keyPath)) {
    const cure = 'Run this where you run "hopcache serve", or give the same --key.';
    throw new GatewayError('key', `There is no key at ${keyPath}. ${cure}`);
  }
  const { signer } = await loadKey(keyPath, onWarning, key);
  return { keyPath, signer, roster: await rosterReader(keyPath, signer, staff)() };
}

function checkTerms({ key, name, topics, until }: Omit<StaffMember, 'state' | 'code'>): void {
  if (!/^[\w-]{42}[AEIMQUYcgkosw048]$/.test(key)) {
    throw refuse(`"${key}" is not a staff key. Copy all 43 characters from the phone.`);
  }
  if (name === '' || name.length > MAX_NAME_CHARS || /\p{Cc}/u.test(name)) {
    throw refuse(`Give a name of 1 to ${MAX_NAME_CHARS} characters, on one line.`);
  }
  if (topics.length === 0 || topics.some((topic) => !TOPICS.includes(topic))) {
    throw refuse(`Give one or more of these topics: ${TOPICS.join(', ')}.`);
  }
  if (Number.isNaN(new Date(until).getTime()) || until <= Date.now()) {
    throw refuse('The delegation must end at a time in the future.');
  }
}

/** Delegates to a phone, or extends its delegation. A running `serve` takes it up by itself. */
export async function addStaff(
  terms: StaffTerms,
  options: StaffOptions = {},
): Promise<StaffMember> {
  const key = staffKeyIn(terms.key) ?? terms.key;
  const [name, until] = [terms.name.trim(), Math.floor(Number(terms.until))];
  const topics = [...new Set(terms.topics ?? TOPICS)];
  checkTerms({ key, name, topics, until });
  const { keyPath, signer, roster } = await open(options);
  const before = roster.find(({ delegation }) => delegation.content.key === key);
  const standing = roster.filter((member) => !isRevoked(member));
  if (
    before &&
    !standing.includes(before) &&
    configuredEnds(before, options).some((end) => end >= until)
  ) {
    throw refuse(
      'That phone was revoked. To add it again, give it a later end than the config has.',
    );
  }
  if (before && standing.includes(before)) {
    const held = before.delegation.content;
    if (until < held.until || held.topics.some((topic) => !topics.includes(topic))) {
      throw refuse(
        `${held.name} already holds a longer or wider delegation, which would stay valid. ` +
          'Revoke it first, which also removes its bulletins.',
      );
    }
  } else if (standing.length >= MAX_STAFF) {
    throw refuse(`A site can have ${MAX_STAFF} staff keys. Revoke one first.`);
  }
  const number = Math.max(
    Date.now(),
    (before?.delegation.content.number ?? 0) + 1,
    (before?.revokedUpTo ?? 0) + 1,
  );
  const delegation = await signDelegation(signer, { key, number, name, topics, until });
  const member = { ...before, delegation };
  await writeMember(keyPath, member);
  return describe(member);
}

/** The numbers of the delegations that the config gives a phone. */
const configuredEnds = ({ delegation }: Member, { staff = [] }: StaffOptions): number[] =>
  staff.filter(({ key }) => key === delegation.content.key).map(({ until }) => Date.parse(until));

/** Voids every delegation so far to a key, and all that was published under them. */
export async function revokeStaff(
  keyOrName: string,
  options: StaffOptions = {},
): Promise<StaffMember> {
  const { keyPath, roster } = await open(options);
  const byKey = roster.filter(({ delegation }) => delegation.content.key === keyOrName);
  const byName = roster.filter(({ delegation }) => delegation.content.name === keyOrName);
  const inForce = byName.filter((member) => !isRevoked(member));
  const [found, another] = [byKey, inForce].find((list) => list.length > 0) ?? byName.slice(0, 1);
  if (!found) throw refuse(`No staff key or name is "${keyOrName}". See "hopcache staff list".`);
  if (another) throw refuse(`Several phones are called "${keyOrName}". Give the key of one.`);
  const member = {
    ...found,
    revokedUpTo: Math.max(found.delegation.content.number, ...configuredEnds(found, options)),
  };
  await writeMember(keyPath, member);
  return describe(member);
}

/** In the order that they were last added. */
export async function listStaff(options: StaffOptions = {}): Promise<StaffMember[]> {
  const { roster } = await open(options);
  return roster
    .sort((a, b) => a.delegation.content.number - b.delegation.content.number)
    .map(describe);
}

/** The whole roster, for the config's `staff`. */
export const staffEntries = async (options: StaffOptions = {}): Promise<StaffEntry[]> =>
  (await open(options)).roster.map(entryOf);
