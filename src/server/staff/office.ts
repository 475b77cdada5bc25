import { readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import * as v from 'valibot';
import { Board } from '../../content/staff/board.ts';
import { BULLETIN_FORMAT } from '../../content/staff/bulletin.ts';
import { endingOf, whole, type Closure, type Staff } from '../../content/staff/delegation.ts';
import type { PublicKey } from '../../content/keys.ts';
import { causeOf, codeOf, GatewayError, type Warn } from '../failure.ts';
import { isRevoked, readRoster, staffFolderOf, writeStaffFile, type Member } from './roster.ts';

/**
 * How long the server runs past a delegation's end before closing it. Longer lets more bulletins
 * in from a venue that was cut off; shorter leaves an expired key less time to back-date.
 */
export const CLOSE_AFTER_MS = 3_600_000;

const FILE = 'bulletins.json';
const kept = v.object({
  format: v.literal(BULLETIN_FORMAT),
  closed: v.array(v.object({ key: v.string(), number: whole, hashes: v.array(v.string()) })),
  bulletins: v.array(v.unknown()),
});

/** The server's side of staff: what the catalogue says of them, and their bulletins on disk. */
export class Office {
  readonly board: Board;
  /** Undefined for a site that has never had any. */
  staff: Staff | undefined;
  readonly #keyPath: string;
  readonly #readMembers: () => Promise<Member[]>;
  readonly #openedAt = Date.now();
  #closed: Closure[] = [];
  #isSaved = true;
  #following = Promise.resolve(false);
  #saving: Promise<void> = Promise.resolve();

  /** `readMembers` gives the roster, which by default is the folder's alone. */
  static async open(
    keyPath: string,
    site: PublicKey,
    warn: Warn,
    readMembers = () => readRoster(keyPath, site),
  ): Promise<Office> {
    const office = new Office(keyPath, site, readMembers);
    await office.#load(warn);
    office.board.listen(({ added, removed }) => {
      if (added.length + removed.length > 0) office.#isSaved = false;
    });
    await office.refresh();
    return office;
  }

  private constructor(keyPath: string, site: PublicKey, readMembers: () => Promise<Member[]>) {
    this.#readMembers = readMembers;
    this.#keyPath = keyPath;
    this.board = new Board(site, () => this.staff);
  }

  /** Follows the roster and the clock. Resolves to whether `staff` has changed. */
  refresh(): Promise<boolean> {
    // In turn, or a slow read of an older roster could undo a revocation.
    const follow = (): Promise<boolean> => this.#follow();
    return (this.#following = this.#following.then(follow, follow));
  }

  async #follow(): Promise<boolean> {
    const roster = await this.#readMembers();
    const staff = roster.length > 0 ? this.#staffOf(roster, Date.now()) : undefined;
    if (JSON.stringify(staff) === JSON.stringify(this.staff)) return false;
    this.staff = staff;
    this.board.review();
    return true;
  }

  /** Resolves once all that the board holds now is on disk. */
  save(): Promise<void> {
    const write = async (): Promise<void> => {
      if (this.#isSaved) return;
      this.#isSaved = true;
      const bulletins = this.board.standing.map(({ signed }) => signed);
      const data = { format: BULLETIN_FORMAT, closed: this.#closed, bulletins };
      await writeStaffFile(this.#keyPath, FILE, data).catch((error: unknown) => {
        this.#isSaved = false;
        throw error;
      });
    };
    return (this.#saving = this.#saving.then(write, write));
  }

  #staffOf(roster: Member[], now: number): Staff {
    const delegations = roster.filter((each) => !isRevoked(each)).map((each) => each.delegation);
    const revoked = roster.flatMap(({ delegation, revokedUpTo: number }) =>
      number === undefined ? [] : [{ key: delegation.content.key, number }],
    );
    const expired = delegations.map(({ content }) => content).filter(({ until }) => until <= now);
    for (const { key, number, until } of expired) {
      const isDue = now >= Math.max(until, this.#openedAt) + CLOSE_AFTER_MS;
      if (isDue && !endingOf(this.#closed, { key, number })) this.#close(key, number);
    }
    const closed = this.#closed.filter((closure) => !endingOf(revoked, closure));
    const expiredUpTo = Math.max(0, ...expired.map(({ until }) => until));
    return { delegations, revoked, closed, expiredUpTo };
  }

  #close(key: PublicKey, number: number): void {
    const posts = this.board.standing.filter(({ signed }) => signed.delegation.content.key === key);
    const others = this.#closed.filter((closure) => closure.key !== key);
    this.#closed = [...others, { key, number, hashes: posts.map(({ hash }) => hash) }];
    this.#isSaved = false;
  }

  async #load(warn: Warn): Promise<void> {
    const path = join(staffFolderOf(this.#keyPath), FILE);
    const text = await readFile(path, 'utf8').catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw new GatewayError('staff', `Cannot read ${path}: ${causeOf(error)}.`);
    });
    if (text === undefined) return;
    const read = v.safeParse(v.pipe(v.string(), v.parseJson(), kept), text);
    let isWhole = read.success;
    if (read.success) {
      this.#closed = read.output.closed;
      for (const each of read.output.bulletins)
        isWhole = (await this.board.offer([each])) && isWhole;
    }
    if (isWhole) return;
    const aside = `${path}.${Date.now()}.damaged`;
    await rename(path, aside);
    this.#isSaved = false;
    warn(
      `${path} is damaged, or another key's. It is now ${aside}. Phones will bring what they have.`,
    );
  }
}
