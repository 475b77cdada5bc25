import { below, everywhere, falls, rises } from '../checks.ts';
import type { Paper } from '../paper.ts';

export const arathi: Paper = {
  name: 'arathi',
  title: 'Arathi, Lilly Sheeba and Yogesh',
  sizes: {
    full: { seeds: 3, set: {} },
    quick: { seeds: 2, set: { duration: 100 } },
  },
  figures: [
    {
      name: 'arathi-6',
      title: 'Figure 6: delay by the number of nodes',
      experiments: [{ scenario: 'arathi', sweep: 'nodes' }],
      charts: (s) => [
        s.chart('Delay', 'delayMs'),
        s.chart('Success (not in the paper)', 'success'),
      ],
      claims: (s) => ({
        'With no cooperation, delay grows with the nodes': rises(s, ['local'], 'delayMs'),
        'With sharing, delay shrinks as nodes are added': falls(s, ['zone-share'], 'delayMs'),
        'Sharing answers sooner than no cooperation': everywhere(s, (nodes) =>
          below(s.of('zone-share', 'delayMs', nodes), s.of('local', 'delayMs', nodes)),
        ),
      }),
    },
  ],
};
