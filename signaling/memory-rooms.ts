import { timingSafeEqual } from 'node:crypto';
import type { FromServer } from '../src/peer/signaling/protocol.ts';
import { Room } from './room.ts';
import type { Member, Rooms } from './rooms.ts';

const sameSecret = (a: string, b: string): boolean =>
  a.length === b.length && timingSafeEqual(Buffer.from(a), Buffer.from(b));

/** The rooms of a single process. */
export class MemoryRooms implements Rooms {
  readonly #rooms = new Map<string, Room>();

  enter(member: Member): void {
    if (this.admit(member)) this.introduce(member);
  }

  /** False, and the member is dismissed, if its id is another's. */
  admit(member: Member): boolean {
    const room = this.#rooms.get(member.site) ?? new Room();
    const holder = room.get(member.id);
    if (holder && !sameSecret(holder.secret, member.secret)) {
      member.dismiss('id-taken');
      return false;
    }
    this.#rooms.set(member.site, room);
    room.put(member);
    holder?.dismiss('replaced');
    return true;
  }

  introduce(member: Member): void {
    const room = this.#roomOf(member);
    if (room) member.send({ type: 'peers', ids: room.peersFor(member), crowd: room.size });
  }

  relay(from: Member, to: string, data: string): void {
    const recipient = this.#roomOf(from)?.get(to);
    if (recipient) recipient.send({ type: 'signal', from: from.id, data });
    else from.send({ type: 'gone', id: to });
  }

  leave(member: Member): void {
    const room = this.#roomOf(member);
    room?.remove(member);
    if (room?.size === 0) this.#rooms.delete(member.site);
  }

  broadcast(site: string, message: FromServer): void {
    for (const member of [...(this.#rooms.get(site)?.members ?? [])]) member.send(message);
  }

  #roomOf(member: Member): Room | undefined {
    const room = this.#rooms.get(member.site);
    return room?.get(member.id) === member ? room : undefined;
  }
}
