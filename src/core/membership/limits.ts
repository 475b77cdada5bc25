/** The active view: the links that carry searches and documents. */
export interface Degree {
  /** A terminal seeks neighbours until it has this many. Each one more makes a flood dearer. */
  links: number;
  /** Beyond this it takes only a terminal in need, and then asks another to let go. */
  maxLinks: number;
}

export const DEGREE: Degree = { links: 3, maxLinks: 8 };

/** Neighbours, spares and calls together never exceed `maxLinks` by more than this. */
export const HEADROOM = 8;

/**
 * Neighbours and spares wanted in a crowd. When a third vanish, a terminal with k links loses all of
 * them once in 3^k times, and with no server that is for good. So k grows with the crowd's logarithm,
 * as HyParView's views do: 5 for a dozen, and 11 for a thousand.
 */
export const linksFor = (crowd: number): number =>
  Math.min(crowd - 1, 12, Math.ceil(Math.log2(crowd)) + 1);

/**
 * Dormant connections. With one phone in twenty awake, and half of the far ends since gone or
 * reloaded, one of 116 answers 95 times in 100. Those beside links come on top, up to `most`.
 * Their keys are stored, so none is kept beyond a long day.
 */
export const DORMANT = { wanted: 116, most: 128, lifeMs: 16 * 3_600_000 };

/** Links that a walk or a signal may cross: HyParView's active random walk length. */
export const MAX_STEPS = 6;

/** An offer with many candidates is about 4 kB. */
export const MAX_DESCRIPTION_CHARS = 8000;

/**
 * Seconds of silence on a link. Doubt comes early, since a spare costs nothing to bring in. Closing
 * comes late, since not every browser has a way back. A spare gets `spare` seconds more for each,
 * and so does a link that nobody has used for `rest` seconds.
 */
export const SILENCE = { ping: 3, doubt: 5, dead: 8, spare: 17, rest: 30, connect: 12 };
