import type { TerminalId } from '../../core/terminal/packet.ts';
import type { Of } from './messages.ts';

const MAX_NEIGHBOURS = 256;

export interface Neighbour extends Pick<Of<'hello'>, 'head' | 'gateway' | 'cache' | 'roster'> {
  id: TerminalId;
  heardAt: number;
  keys: readonly string[];
  interests: NonNullable<Of<'hello'>['interests']>;
}

/** What the neighbours said in their last hellos. */
export class Neighbourhood {
  readonly all = new Map<TerminalId, Neighbour>();

  /** Returns whether the sender is new here. */
  hear(id: TerminalId, hello: Of<'hello'>, now: number): boolean {
    const known = this.all.get(id);
    if (!known && this.all.size >= MAX_NEIGHBOURS) return false;
    const { head, gateway, cache, roster } = hello;
    const keys = hello.keys ?? known?.keys ?? [];
    const interests = hello.interests ?? known?.interests ?? [];
    this.all.set(id, { id, head, gateway, cache, roster, keys, interests, heardAt: now });
    return !known;
  }

  holders(key: string): Neighbour[] {
    const holders: Neighbour[] = [];
    for (const neighbour of this.all.values()) {
      if (neighbour.keys.includes(key)) holders.push(neighbour);
    }
    return holders;
  }

  lacks(id: TerminalId, keys: readonly string[]): void {
    const neighbour = this.all.get(id);
    if (neighbour) neighbour.keys = neighbour.keys.filter((key) => !keys.includes(key));
  }

  silentSince(time: number): Neighbour[] {
    return [...this.all.values()].filter(({ heardAt }) => heardAt < time);
  }
}
