import { shuffled, type Random } from '../chance.ts';
import type { SimSettings } from '../settings.ts';

export interface Sizes {
  meanBytes: number;
  of(rank: number): number;
}

/**
 * Evenly spaced quantiles of a log-logistic distribution, dealt out at random. So every seed has the
 * same sizes, and they owe nothing to popularity.
 */
export function dealSizes(settings: SimSettings, random: Random): Sizes {
  const { documents, documentBytes, sizeTail } = settings;
  if (sizeTail === 'inf') return { meanBytes: documentBytes, of: () => documentBytes };
  const sizes = Array.from(shuffled(documents, random), (place) => {
    const odds = (place + 0.5) / (documents - place - 0.5);
    return Math.ceil(documentBytes * odds ** (1 / sizeTail));
  });
  return {
    meanBytes: sizes.reduce((sum, size) => sum + size, 0) / documents,
    of: (rank) => sizes[rank] as number,
  };
}
