import type { Paper } from '../../paper.ts';
import { causes } from './causes.ts';
import { figures } from './figures.ts';

export const denko: Paper = {
  name: 'denko',
  title: 'Denko 2007',
  sizes: {
    // A shorter run would end before its longer pauses do, and with its caches half empty.
    full: { seeds: 3, set: {} },
    quick: { seeds: 2, set: { duration: 10 } },
  },
  figures: [causes, ...figures],
};
