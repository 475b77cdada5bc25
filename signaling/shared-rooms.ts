import { randomUUID } from 'node:crypto';
import type { FromServer } from '../src/peer/signaling/protocol.ts';
import {
  channelOf,
  EVERY_INSTANCE,
  readEnvelope,
  type Card,
  type Envelope,
  type InstanceMessage,
} from './instance-protocol.ts';
import { MemoryRooms } from './memory-rooms.ts';
import type { Bus, BusEvents } from './redis-bus.ts';
import type { Member, Rooms } from './rooms.ts';

const BEAT_MS = 1000;
/** Counted in our own beats, so that a pause of this process is not blamed on the others. */
const SILENT_BEATS = 5;
const CARDS_A_MESSAGE = 500;

interface Instance {
  /** Undefined until its roll has come, and after a change has been missed. */
  changes: number | undefined;
  silentBeats: number;
  rollAskedAt: number;
  members: Map<string, Member>;
}

const keyOf = ({ site, id }: Pick<Member, 'site' | 'id'>): string => `${site} ${id}`;

function cardOf({ site, id, secret, isSeed = false, circles, network }: Member): Card {
  return { site, id, secret, isSeed, circles: [...circles], network: [...network] };
}

/**
 * Rooms that span instances. Each instance mirrors the others' members, so a join is answered from
 * memory, and the bus holds no state: when it or an instance comes back, rolls are sent again.
 */
export class SharedRooms implements Rooms {
  readonly #name = randomUUID();
  readonly #rooms = new MemoryRooms();
  readonly #own = new Map<string, Member>();
  readonly #others = new Map<string, Instance>();
  #changes = 0;
  #bus: Bus | undefined;
  #beats: ReturnType<typeof setInterval> | undefined;

  static async open(
    openBus: (channels: string[], events: BusEvents) => Promise<Bus>,
    onChange: BusEvents['change'],
  ): Promise<SharedRooms> {
    const rooms = new SharedRooms();
    rooms.#bus = await openBus([EVERY_INSTANCE, channelOf(rooms.#name)], {
      message: (text) => rooms.#hear(readEnvelope(text)),
      change: onChange,
    });
    rooms.#beats = setInterval(() => rooms.#beat(), BEAT_MS);
    rooms.#beat();
    return rooms;
  }

  get isJoined(): boolean {
    return this.#bus?.isUp ?? false;
  }

  /** This one included. */
  get instances(): number {
    return this.#others.size + 1;
  }

  enter(member: Member): void {
    if (!this.#rooms.admit(member)) return;
    this.#own.set(keyOf(member), member);
    this.#announce({ type: 'join', card: cardOf(member) });
    this.introduce(member);
  }

  introduce(member: Member): void {
    this.#rooms.introduce(member);
  }

  relay(from: Member, to: string, data: string): void {
    this.#rooms.relay(from, to, data);
  }

  leave(member: Member): void {
    if (this.#own.get(keyOf(member)) !== member) return;
    this.#own.delete(keyOf(member));
    this.#rooms.leave(member);
    this.#announce({ type: 'leave', site: member.site, id: member.id });
  }

  broadcast(site: string, message: FromServer): void {
    this.#rooms.broadcast(site, message);
    this.#send({ type: 'broadcast', site, message });
  }

  close(): void {
    clearInterval(this.#beats);
    this.#send({ type: 'bye' });
    this.#bus?.close();
    this.#bus = undefined;
  }

  #announce(change: InstanceMessage): void {
    this.#changes++;
    this.#send(change);
  }

  #send(body: InstanceMessage, to?: string): void {
    const envelope: Envelope = { from: this.#name, changes: this.#changes, body };
    this.#bus?.publish(to ? channelOf(to) : EVERY_INSTANCE, JSON.stringify(envelope));
  }

  #beat(): void {
    this.#send({ type: 'beat' });
    for (const [name, instance] of this.#others) {
      if (++instance.silentBeats > SILENT_BEATS) this.#forget(name, instance);
    }
  }

  #hear(envelope: Envelope | undefined): void {
    if (!envelope || envelope.from === this.#name) return;
    const { from, changes, body } = envelope;
    const instance = this.#instanceNamed(from);
    instance.silentBeats = 0;
    if (body.type === 'bye') return this.#forget(from, instance);

    const isChange = body.type === 'join' || body.type === 'leave';
    const isInStep = instance.changes === changes - Number(isChange);
    const isRoll = body.type === 'roll' && body.isFirst;
    instance.changes = isInStep || isRoll ? changes : undefined;
    this.#apply(from, instance, body);
    if (instance.changes !== undefined || performance.now() - instance.rollAskedAt < BEAT_MS)
      return;
    instance.rollAskedAt = performance.now();
    this.#send({ type: 'want-roll' }, from);
  }

  #apply(from: string, instance: Instance, body: InstanceMessage): void {
    switch (body.type) {
      case 'join':
        return this.#mirror(from, instance, body.card);
      case 'leave': {
        const [gone, own] = [instance.members.get(keyOf(body)), this.#own.get(keyOf(body))];
        if (gone) this.#rooms.leave(gone);
        instance.members.delete(keyOf(body));
        // It moved here while the bus was down, and others may have believed its old instance.
        return own && this.#announce({ type: 'join', card: cardOf(own) });
      }
      case 'want-roll':
        return this.#sendRoll(from);
      case 'roll':
        if (body.isFirst) this.#clear(instance);
        // Unlike a join, a roll does not say which of two connections is the later.
        for (const card of body.cards) {
          if (!this.#own.has(keyOf(card))) this.#mirror(from, instance, card);
        }
        return;
      case 'deliver':
        return this.#own.get(keyOf(body))?.send(body.message);
      case 'broadcast':
        return this.#rooms.broadcast(body.site, body.message);
    }
  }

  #mirror(from: string, instance: Instance, card: Card): void {
    const { site, id } = card;
    const member: Member = {
      ...card,
      send: (message) => {
        if (message.type === 'signal') this.#send({ type: 'deliver', site, id, message }, from);
      },
      dismiss: () => undefined,
    };
    if (this.#rooms.admit(member)) instance.members.set(keyOf(card), member);
  }

  #sendRoll(to: string): void {
    const cards = Array.from(this.#own.values(), cardOf);
    for (let at = 0; at === 0 || at < cards.length; at += CARDS_A_MESSAGE) {
      const some = cards.slice(at, at + CARDS_A_MESSAGE);
      this.#send({ type: 'roll', cards: some, isFirst: at === 0 }, to);
    }
  }

  #instanceNamed(name: string): Instance {
    const instance = this.#others.get(name) ?? {
      changes: undefined,
      silentBeats: 0,
      rollAskedAt: -Infinity,
      members: new Map(),
    };
    this.#others.set(name, instance);
    return instance;
  }

  #clear({ members }: Instance): void {
    for (const member of members.values()) this.#rooms.leave(member);
    members.clear();
  }

  #forget(name: string, instance: Instance): void {
    this.#clear(instance);
    this.#others.delete(name);
  }
}
