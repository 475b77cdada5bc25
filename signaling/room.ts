import { PEERS_OFFERED, type Member } from './rooms.ts';

const EVERYONE = '';
/** The last of an answer are from anywhere: a terminal calls those to join islands. */
const STRANGERS = 4;

const seedsOf = (circle: string): string => `seeds ${circle}`;

function circlesOf({ circles, network, isSeed }: Member): string[] {
  return [...circles, EVERYONE, ...(isSeed ? [...network, EVERYONE].map(seedsOf) : [])];
}

/**
 * The circles that one place in an answer is drawn from. A newcomer calls the first three: two of
 * its closest, and one from anywhere, which keeps a venue one mesh. Should that be out of reach, the
 * next to be called is from its widest network, whatever the zone.
 */
function circlesAt(place: number, { circles, network }: Member): readonly string[] {
  // Anyone can claim to be a seed, so together they get this one place.
  if (place === 0) return [...[...network, EVERYONE].map(seedsOf), ...circles];
  if (place % 4 === 2 || place >= PEERS_OFFERED - STRANGERS) return [];
  return place % 4 === 3 ? network : circles;
}

/** A dense list with an index: adding, removing and drawing cost the same in any crowd. */
class Circle {
  readonly members: Member[] = [];
  readonly #places = new Map<Member, number>();

  add(member: Member): void {
    this.#put(member, this.members.length);
  }

  remove(member: Member): void {
    this.#swap(this.#places.get(member) as number, this.members.length - 1);
    this.members.pop();
    this.#places.delete(member);
  }

  /** One at random that is not taken, by the first steps of a Fisher-Yates shuffle. */
  draw(taken: ReadonlySet<Member>): Member | undefined {
    for (let place = 0; place < this.members.length; place++) {
      this.#swap(place, place + Math.floor(Math.random() * (this.members.length - place)));
      const drawn = this.members[place] as Member;
      if (!taken.has(drawn)) return drawn;
    }
    return undefined;
  }

  #swap(a: number, b: number): void {
    const first = this.members[a] as Member;
    this.#put(this.members[b] as Member, a);
    this.#put(first, b);
  }

  #put(member: Member, place: number): void {
    this.members[place] = member;
    this.#places.set(member, place);
  }
}

/** One site's terminals. */
export class Room {
  readonly #byId = new Map<string, Member>();
  readonly #circles = new Map<string, Circle>();

  get size(): number {
    return this.#byId.size;
  }

  get members(): Iterable<Member> {
    return this.#byId.values();
  }

  get(id: string): Member | undefined {
    return this.#byId.get(id);
  }

  /** In place of any other with its id. */
  put(member: Member): void {
    const holder = this.get(member.id);
    if (holder) this.remove(holder);
    this.#byId.set(member.id, member);
    for (const name of circlesOf(member)) {
      const circle = this.#circles.get(name) ?? new Circle();
      this.#circles.set(name, circle);
      circle.add(member);
    }
  }

  remove(member: Member): void {
    this.#byId.delete(member.id);
    for (const name of circlesOf(member)) {
      const circle = this.#circles.get(name);
      circle?.remove(member);
      if (circle?.members.length === 0) this.#circles.delete(name);
    }
  }

  /** Where a circle has nobody left to offer, the next wider one does. */
  peersFor(member: Member): string[] {
    const taken = new Set([member]);
    for (let place = 0; place < PEERS_OFFERED; place++) {
      for (const name of [...circlesAt(place, member), EVERYONE]) {
        const drawn = this.#circles.get(name)?.draw(taken);
        if (drawn && taken.add(drawn)) break;
      }
    }
    return [...taken].slice(1).map(({ id }) => id);
  }
}
