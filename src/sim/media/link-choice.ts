import type { Ends } from './medium.ts';

/** What the overlay offers to whatever chooses its links. */
export interface Switchboard {
  neighbours(node: number): readonly number[];
  isOnline(node: number): boolean;
  link(a: number, b: number): void;
}

/** Called when a node comes online, and when it loses a link. */
export type LinkChoice = (node: number) => void;

/** After this many calls that come to nothing, a node waits before it tries again. */
const CALLS = 16;
const RETRY_MS = 8000;

/** A node calls others at random until it has `links`; each answers until it has `maxLinks`. */
export function randomLinks(
  { settings, clock, streams, ids }: Ends,
  board: Switchboard,
): LinkChoice {
  const random = streams('links');
  const wanted = Math.min(settings.links, ids.length - 1);
  const calling = new Set<number>();
  const isShort = (node: number): boolean =>
    board.isOnline(node) && board.neighbours(node).length < wanted;

  function call(node: number): void {
    for (let calls = 0; calls < CALLS && isShort(node); calls++) {
      const other = Math.floor(random() * ids.length);
      const theirs = board.neighbours(other);
      const isFree = board.isOnline(other) && theirs.length < settings.maxLinks;
      if (isFree && other !== node && !theirs.includes(node)) board.link(node, other);
    }
    if (isShort(node)) clock.after(RETRY_MS, () => call(node));
    else calling.delete(node);
  }

  return (node) => {
    if (calling.has(node)) return;
    calling.add(node);
    clock.after(settings.linkMs, () => call(node));
  };
}
