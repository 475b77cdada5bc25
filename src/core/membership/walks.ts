import type { TerminalId } from '../terminal/packet.ts';
import { MAX_STEPS } from './limits.ts';
import type { MembershipMessage, MessageOf, Purpose } from './messages.ts';
import type { View } from './view.ts';

/** Shorter walks would link neighbours' neighbours, and such clusters are cut off together. */
const MIN_STEPS = 3;

/**
 * Random walks, which stand in for addresses: a walk finds a terminal with room and, in its path,
 * the only way to signal to it. A message that comes in causes at most one to go out.
 */
export class Walks {
  readonly #view: View;

  constructor(view: View) {
    this.#view = view;
  }

  /** With `first` and `next`, the walk begins with those two steps. */
  start(purpose: Purpose, first = this.#onward([]), next?: TerminalId): void {
    const { id, random } = this.#view.config;
    const steps = MIN_STEPS + Math.floor(random() * (MAX_STEPS - MIN_STEPS + 1));
    const seek: MessageOf<'seek'> = { kind: 'seek', want: purpose, path: [id], steps };
    this.#view.send(first, next ? { ...seek, next } : seek);
  }

  onSeek({ want: purpose, path, steps, next }: MessageOf<'seek'>): void {
    const view = this.#view;
    // A link between two that are both short serves twice.
    const isMatch = path.length >= MIN_STEPS && this.#isShort() && this.#takes(path, purpose);
    const isOver = isMatch || path.length >= Math.min(steps, MAX_STEPS);
    const onward = isOver ? undefined : (next ?? this.#onward(path));
    if (onward)
      view.send(onward, { kind: 'seek', want: purpose, path: [...path, view.config.id], steps });
    else this.onFound({ kind: 'found', want: purpose, path: [], route: path.toReversed() });
  }

  /** On the way back, the first terminal with room puts itself forward. */
  onFound(found: MessageOf<'found'>): void {
    const { want: purpose, path, route } = found;
    if (path.length > 0 || this.#takes(route.toReversed(), purpose)) this.pass(found);
    // With nobody left between here and the seeker, the walk has come to nothing.
    else if (route.length > 2) this.#view.send(route[0], { ...found, route: route.slice(1) });
  }

  pass(message: Extract<MembershipMessage, { route: unknown }>): void {
    const [next, ...route] = message.route;
    this.#view.send(next, { ...message, path: [...message.path, this.#view.config.id], route });
  }

  #takes([seeker]: readonly TerminalId[], purpose: Purpose): boolean {
    return seeker !== undefined && this.#view.mayCall(seeker) && this.#view.hasRoomFor(purpose);
  }

  #isShort(): boolean {
    return this.#view.links.size < this.#view.linksWanted;
  }

  /** Neighbours are watched more closely than spares, so a walk is less often lost on them. */
  #onward(path: readonly TerminalId[]): TerminalId | undefined {
    const view = this.#view;
    const among = (state: 'neighbour' | 'spare'): TerminalId | undefined =>
      view.draw(view.all(state).filter(({ id }) => !path.includes(id)))?.id;
    return among('neighbour') ?? among('spare');
  }
}

/** Whether a way is one that an honest `sender` could have passed to `own`. */
export function isValidPath(
  message: Extract<MembershipMessage, { path: unknown }>,
  sender: TerminalId,
  own: TerminalId,
): boolean {
  const { kind, path } = message;
  const way = [...path, own, ...('route' in message ? message.route : [])];
  const isFromSender = path.length > 0 ? path.at(-1) === sender : kind === 'found';
  return isFromSender && way.length <= MAX_STEPS + 1 && new Set(way).size === way.length;
}
