import { seededRandom } from '../src/core/random.ts';

const RESAMPLINGS = 2000;

/** Interpolates between the two nearest values. NaN for none. */
function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = share * (sorted.length - 1);
  const [below = NaN, above = below] = sorted.slice(Math.floor(place));
  return below + (above - below) * (place % 1);
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

/**
 * The 95% bootstrap interval of the ratio of two medians. Whole rounds are resampled, because a busy
 * moment slows both samples of its round.
 */
export function ratioInterval(ours: number[], theirs: number[]): [low: number, high: number] {
  const random = seededRandom(1);
  const ratios = Array.from({ length: RESAMPLINGS }, () => {
    const rounds = ours.map(() => Math.floor(random() * ours.length));
    const resampled = (samples: number[]): number[] => rounds.map((round) => samples[round] ?? NaN);
    return median(resampled(ours)) / median(resampled(theirs));
  });
  return [quantile(ratios, 0.025), quantile(ratios, 0.975)];
}
