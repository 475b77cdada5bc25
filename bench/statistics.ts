import { seededRandom } from '../src/core/random.ts';

const RESAMPLINGS = 2000;
/** With fewer, even the samples' whole range holds the true median less than 95% of the time. */
const FEWEST_ROUNDS = 6;

/** Interpolates between the two nearest values. NaN for none. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = share * (sorted.length - 1);
  const [below = NaN, above = below] = sorted.slice(Math.floor(place));
  return below + (above - below) * (place % 1);
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

/**
 * The 95% bootstrap interval of a comparison of two medians, unless there are too few rounds. Whole
 * rounds are resampled, because a busy moment slows both samples of its round.
 */
export function interval(
  ours: number[],
  theirs: number[],
  compare: (ours: number, theirs: number) => number,
): [low: number, high: number] | undefined {
  if (ours.length < FEWEST_ROUNDS) return undefined;
  const random = seededRandom(1);
  const outcomes = Array.from({ length: RESAMPLINGS }, () => {
    const rounds = ours.map(() => Math.floor(random() * ours.length));
    const resampled = (samples: number[]): number[] => rounds.map((round) => samples[round] ?? NaN);
    return compare(median(resampled(ours)), median(resampled(theirs)));
  });
  return [quantile(outcomes, 0.025), quantile(outcomes, 0.975)];
}
