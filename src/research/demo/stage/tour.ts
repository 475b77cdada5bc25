import { distance, hopsFrom } from '../layout.ts';
import type { Answer, Command, State } from '../protocol.ts';

export const STEPS = 5;
/** Phones on one machine link in a second or two. */
const LINKING_MS = 15_000;

interface Found {
  name: string;
  hops: number;
  ms: number;
}

export interface Step {
  /** From 1. The one after `STEPS` is the end. */
  number: number;
  title: string;
  text: string;
  action?: { label: string; command: Command };
}

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

/** The guided path. It follows what has happened, whether by its buttons or by taps in the phones. */
export class Tour {
  #found: Found | undefined;
  /** The phone that the steps about locking follow. */
  #sleeper: string | undefined;
  /** Since when phones have been in range, with no link between any. */
  #unlinkedAt: number | undefined;

  note(name: string, { detail, hops, ms }: Answer, state: State): void {
    if (detail === 'peer' && !state.uplink) this.#found ??= { name, hops, ms };
  }

  /** `talk` is the one that the buttons open. */
  stepAt(state: State, talk: string): Step {
    const { phones, uplink } = state;
    const holders = phones
      .filter(({ talks }) => talks.some(({ key }) => key === talk))
      .map(({ name }) => name);
    const [first] = phones;
    if (!first)
      return {
        number: 1,
        title: 'There are no phones',
        text: 'Add one to begin.',
        ...(state.canAdd && { action: { label: 'Add the first phone', command: { type: 'add' } } }),
      };
    if (this.#found) return this.#lockStep(state, this.#found);
    if (phones.some(({ isReady, port }) => port !== undefined && !isReady)) {
      const text = uplink
        ? 'Each is a real browser terminal, with its own worker and store.'
        : 'A new phone needs the uplink once.';
      return { number: 1, title: 'The phones are starting…', text };
    }
    const unlinked = this.#unlinkedStep(state);
    if (unlinked) return unlinked;
    if (holders.length === 0) {
      return {
        number: 1,
        title: 'Open a talk on one phone',
        text: 'The phones are at an event, and each is linked to those near it. The first to open a talk gets it from the server, and keeps a copy.',
        action: uplink
          ? {
              label: `Open a talk on ${first.name}`,
              command: { type: 'open', name: first.name, key: talk },
            }
          : { label: 'Restore the uplink first', command: { type: 'uplink', up: true } },
      };
    }
    if (uplink) {
      return {
        number: 2,
        title: 'Lose the internet',
        text: `${holders.join(', ')} now ${holders.length === 1 ? 'holds' : 'hold'} the talk. Cut the uplink, and no phone can reach the server or its signalling. Their links to each other stay up.`,
        action: { label: 'Cut the uplink', command: { type: 'uplink', up: false } },
      };
    }
    const [name = '', hops = 0] = [...hopsFrom(holders, phones)].at(-1) ?? [];
    const title = 'Open it on the farthest phone';
    if (hops === 0)
      return {
        number: 3,
        title,
        text: 'No other phone has a way to the talk. Drag one into range.',
      };
    return {
      number: 3,
      title,
      text: `${name} lacks the talk, and is ${counted(hops, 'hop')} from a copy. Watch its request cross the links, and the talk come back.`,
      action: { label: `Open the talk on ${name}`, command: { type: 'open', name, key: talk } },
    };
  }

  #unlinkedStep({ phones, range, now }: State): Step | undefined {
    const awake = phones.filter(({ lock }) => lock !== 'locked');
    const isInRange = awake.some((a) => awake.some((b) => a !== b && distance(a, b) <= range));
    const isUnlinked = isInRange && phones.every(({ neighbours }) => neighbours.length === 0);
    this.#unlinkedAt = isUnlinked ? (this.#unlinkedAt ?? now) : undefined;
    if (this.#unlinkedAt === undefined) return undefined;
    if (now - this.#unlinkedAt < LINKING_MS)
      return {
        number: 1,
        title: 'The phones are linking…',
        text: 'Each calls those in its range.',
      };
    const cause =
      'RTCPeerConnection' in globalThis
        ? 'They are in range, but no WebRTC connection between them opens. A VPN, a firewall or a privacy setting may hide this browser’s local address, or the machine may be on no network.'
        : 'WebRTC is turned off in this browser.';
    return {
      number: 1,
      title: 'The phones could not link',
      text: `${cause} Mend that, or try another browser.`,
    };
  }

  #lockStep({ phones, uplink }: State, { name, hops, ms }: Found): Step {
    this.#sleeper = phones.find(({ lock }) => lock === 'locked')?.name ?? this.#sleeper;
    const sleeper = phones.find((phone) => phone.name === this.#sleeper && phone.lock);
    if (!sleeper) {
      const [busiest] = phones
        .filter(({ port }) => port !== undefined)
        .sort((a, b) => b.neighbours.length - a.neighbours.length);
      return {
        number: 4,
        title: 'The phones act as one cache',
        text:
          `${name} never reached the server. The talk came over ${counted(hops, 'hop')} in ${Math.round(ms)}\u00a0ms, with its signature checked. ` +
          'What any phone holds, all can read: that is aggregate caching. But phones spend most of the day locked.',
        ...(busiest && { action: lockAction(busiest.name, true) }),
      };
    }
    const next = 'Now drag a phone out of range, or use the controls.';
    switch (sleeper.lock) {
      case 'locked':
        return {
          number: 5,
          title: `${sleeper.name} is asleep`,
          text: `Its links are gone${uplink ? '' : ', and no server is left to make new ones'}. But while it was awake, it prepared a dormant connection to each neighbour, which either end can open alone.`,
          action: lockAction(sleeper.name, false),
        };
      case 'waking':
        return {
          number: 5,
          title: `${sleeper.name} is waking…`,
          text: 'It calls on its dormant connections. The demo gives it no help.',
        };
      case 'relinked':
        return {
          number: 6,
          title: `${sleeper.name} linked again by itself`,
          text: `${uplink ? 'Cut the uplink, and it does so with no server too.' : 'It opened a dormant connection, with the uplink and signalling still cut.'} ${next}`,
        };
      default:
        return {
          number: 6,
          title: `${sleeper.name} found nobody`,
          text: `No phone that it had a dormant connection to answered, so the demo pairs it with those in range. ${next}`,
        };
    }
  }
}

const lockAction = (name: string, isLocked: boolean): NonNullable<Step['action']> => ({
  label: `${isLocked ? 'Lock' : 'Unlock'} ${name}`,
  command: { type: 'lock', name, isLocked },
});
