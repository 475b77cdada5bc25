import { timingSafeEqual } from 'node:crypto';
import type { FromServer } from '../src/mesh/signaling-protocol.ts';
import { PEERS_OFFERED, type Member, type Rooms } from './rooms.ts';

/** A dense list with an index: adding, removing and sampling cost the same in any crowd. */
class Room {
  readonly members: Member[] = [];
  readonly #places = new Map<string, number>();

  get(id: string): Member | undefined {
    const place = this.#places.get(id);
    return place === undefined ? undefined : this.members[place];
  }

  put(member: Member, place = this.#places.get(member.id) ?? this.members.length): void {
    this.members[place] = member;
    this.#places.set(member.id, place);
  }

  remove(member: Member): void {
    this.#swap(this.#places.get(member.id) as number, this.members.length - 1);
    this.members.pop();
    this.#places.delete(member.id);
  }

  /** The first steps of a Fisher-Yates shuffle. */
  sample(count: number, except: Member): string[] {
    const ids: string[] = [];
    for (let place = 0; place < this.members.length && ids.length < count; place++) {
      this.#swap(place, place + Math.floor(Math.random() * (this.members.length - place)));
      const drawn = this.members[place] as Member;
      if (drawn !== except) ids.push(drawn.id);
    }
    return ids;
  }

  #swap(a: number, b: number): void {
    const first = this.members[a] as Member;
    this.put(this.members[b] as Member, a);
    this.put(first, b);
  }
}

const sameSecret = (a: string, b: string): boolean =>
  a.length === b.length && timingSafeEqual(Buffer.from(a), Buffer.from(b));

/** The rooms of a single process. */
export class MemoryRooms implements Rooms {
  readonly #rooms = new Map<string, Room>();

  enter(member: Member): void {
    const room = this.#rooms.get(member.site) ?? new Room();
    const holder = room.get(member.id);
    if (holder && !sameSecret(holder.secret, member.secret)) return member.dismiss('id-taken');
    this.#rooms.set(member.site, room);
    room.put(member);
    holder?.dismiss('replaced');
    this.introduce(member);
  }

  introduce(member: Member): void {
    const room = this.#roomOf(member);
    if (room) member.send({ type: 'peers', ids: room.sample(PEERS_OFFERED, member) });
  }

  relay(from: Member, to: string, data: string): void {
    const recipient = this.#roomOf(from)?.get(to);
    if (recipient) recipient.send({ type: 'signal', from: from.id, data });
    else from.send({ type: 'gone', id: to });
  }

  leave(member: Member): void {
    const room = this.#roomOf(member);
    room?.remove(member);
    if (room?.members.length === 0) this.#rooms.delete(member.site);
  }

  broadcast(site: string, message: FromServer): void {
    for (const member of [...(this.#rooms.get(site)?.members ?? [])]) member.send(message);
  }

  #roomOf(member: Member): Room | undefined {
    const room = this.#rooms.get(member.site);
    return room?.get(member.id) === member ? room : undefined;
  }
}
