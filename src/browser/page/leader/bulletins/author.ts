import type { AuthorRow, BulletinStore } from '../../../store/bulletins.ts';
import {
  bulletinId,
  MAX_BODY_BYTES,
  MAX_BULLETINS_A_KEY,
  RETRACTED,
  signBulletin,
  type Draft,
  type Post,
} from '../../../../content/staff/bulletin.ts';
import type { Board } from '../../../../content/staff/board.ts';
import { utf8 } from '../../../../content/bytes.ts';
import {
  endingOf,
  isSignedBy,
  type SignedDelegation,
  type Staff,
} from '../../../../content/staff/delegation.ts';
import { delegationOfCode } from '../../../../content/staff/enrolment.ts';
import { generateSigner, type PublicKey } from '../../../../content/keys.ts';
import type { Bulletin, StaffRole, Topic } from '../../api/bulletins.ts';
import { failure, type StaffCommand } from '../../tabs/messages.ts';

const REFUSALS = {
  none: 'This phone may not publish yet. Give its key to the organiser.',
  expired: 'This phone’s time to publish is over. Check its clock, or ask the organiser for more.',
  revoked: 'The organiser has withdrawn this phone’s right to publish.',
};

/** What an author needs of the browser's bulletins. */
export interface AuthorHost {
  owner: { site: PublicKey; staff(): Staff | undefined; changed(): void };
  board: Board;
  store: BulletinStore;
  identity: AuthorRow | undefined;
  describe(post: Post): Bulletin;
  post(post: Post): Promise<void>;
}

/** This browser as a member of staff: its key, its delegation, and what it writes. */
export class Author {
  readonly #host: AuthorHost;
  /** One command at a time, or two would take the same serial. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(host: AuthorHost) {
    this.#host = host;
  }

  run(command: StaffCommand): Promise<unknown> {
    const result = this.#queue.then(async () => {
      const identity = this.#host.identity ?? (await this.#createKey());
      if (command.method === 'publish') return this.#publish(identity, command);
      if (command.method === 'retract') return this.#retract(identity, command.id);
      return this.#role(
        command.method === 'enrol' ? await this.#enrol(identity, command.code) : identity,
      );
    });
    this.#queue = result.catch(() => undefined);
    return result;
  }

  async #createKey(): Promise<AuthorRow> {
    const signer = await generateSigner().catch(() => {
      throw failure(
        'no-ed25519',
        'This browser cannot sign announcements. Update it, or use a newer phone.',
      );
    });
    return this.#keep({ signer });
  }

  async #keep(identity: AuthorRow): Promise<AuthorRow> {
    await this.#host.store.writeAuthor(identity).catch(unstored);
    return (this.#host.identity = identity);
  }

  async #enrol(identity: AuthorRow, code: string): Promise<AuthorRow> {
    const { site, changed } = this.#host.owner;
    const enrolled = delegationOfCode(code);
    if (enrolled && enrolled.content.site !== site) {
      throw failure(
        'other-site',
        'This code is for another site. Ask the organiser for a new one.',
      );
    }
    if (!enrolled || !(await isSignedBy(site, enrolled))) {
      throw failure('bad-code', 'This is not a whole staff code. Copy it again.');
    }
    if (enrolled.content.key !== identity.signer.publicKey) {
      throw failure(
        'other-key',
        'This code is for another phone. Give the organiser this one’s key.',
      );
    }
    if (enrolled.content.number <= (identity.enrolled?.content.number ?? -1)) return identity;
    return this.#keep({ ...identity, enrolled }).finally(changed);
  }

  #delegation({ signer, enrolled }: AuthorRow): SignedDelegation | undefined {
    const { delegations = [] } = this.#host.owner.staff() ?? {};
    const listed = delegations.find(({ content }) => content.key === signer.publicKey);
    return listed && listed.content.number >= (enrolled?.content.number ?? 0) ? listed : enrolled;
  }

  #role(identity: AuthorRow): StaffRole {
    const key = identity.signer.publicKey;
    const staff = this.#host.owner.staff();
    const held = this.#delegation(identity)?.content;
    const isRevoked = endingOf(staff?.revoked, held ?? { key, number: 0 });
    if (!held) return { key, state: isRevoked ? 'revoked' : 'none', delegation: null };
    const { name, topics, until } = held;
    const isOver = Math.max(Date.now(), staff?.expiredUpTo ?? 0) >= until;
    const state = isRevoked ? 'revoked' : isOver ? 'expired' : 'active';
    // Browsers clear a site's storage when the disk fills, unless it is marked as persistent.
    if (state === 'active') navigator.storage?.persist?.().catch(() => undefined);
    return { key, state, delegation: { name, topics, until } };
  }

  async #publish(
    identity: AuthorRow,
    { topic, body, id }: { topic: Topic; body: string | undefined; id: string | undefined },
  ): Promise<Bulletin> {
    const delegation = this.#activeDelegation(identity);
    if (!delegation.content.topics.includes(topic)) {
      throw failure('topic', `This phone may not publish under the topic “${topic}”.`);
    }
    if (body === undefined) throw failure('content', 'The content must be JSON.');
    const size = utf8(body).length;
    if (size > MAX_BODY_BYTES) {
      throw failure('too-long', `This takes ${size} bytes. Shorten it to ${MAX_BODY_BYTES}.`);
    }
    const last = id === undefined ? undefined : this.#ours(identity, id);
    const revision = last ? last.revision + 1 : 0;
    if (revision > RETRACTED) throw failure('retracted', 'This was retracted. Post a new one.');
    if (revision === RETRACTED) {
      throw failure('too-many', 'This has been edited too often. Retract it, and post a new one.');
    }
    const serial = last?.serial ?? this.#freeSerial(identity);
    const draft = { serial, revision, topic, body, postedAt: last?.postedAt };
    return this.#host.describe(await this.#post(identity, delegation, draft));
  }

  async #retract(identity: AuthorRow, id: string): Promise<void> {
    const delegation = this.#activeDelegation(identity);
    const last = this.#ours(identity, id);
    if (last.revision === RETRACTED) return;
    await this.#post(identity, delegation, { ...last, revision: RETRACTED, body: 'null' });
  }

  #activeDelegation(identity: AuthorRow): SignedDelegation {
    const { state } = this.#role(identity);
    if (state !== 'active') throw failure(state === 'none' ? 'not-staff' : state, REFUSALS[state]);
    return this.#delegation(identity) as SignedDelegation;
  }

  #ours({ signer }: AuthorRow, id: string): Draft {
    const signed = this.#host.board.get(id)?.signed;
    if (signed?.delegation.content.key === signer.publicKey) return signed.content;
    throw failure('not-ours', 'Only the phone that posted this can change it.');
  }

  #freeSerial({ signer }: AuthorRow): number {
    for (let serial = 0; serial < MAX_BULLETINS_A_KEY; serial++) {
      if (!this.#host.board.get(bulletinId(signer.publicKey, serial))) return serial;
    }
    throw failure(
      'too-many',
      `A phone can post ${MAX_BULLETINS_A_KEY} times. Edit an earlier post.`,
    );
  }

  async #post(
    { signer }: AuthorRow,
    delegation: SignedDelegation,
    draft: Omit<Draft, 'postedAt' | 'signedAt'> & { postedAt: number | undefined },
  ): Promise<Post> {
    // The clock may have gone back since the first revision, or past `until` since it was checked.
    const signedAt = Math.min(Math.max(Date.now(), draft.postedAt ?? 0), delegation.content.until);
    const postedAt = Math.min(draft.postedAt ?? signedAt, signedAt);
    const post = await signBulletin(signer, delegation, { ...draft, postedAt, signedAt });
    await this.#host.post(post).catch(unstored);
    return post;
  }
}

function unstored(): never {
  throw failure('no-storage', 'This phone could not save that. Free some space, and try again.');
}
