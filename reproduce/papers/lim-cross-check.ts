import { all, between, type Verdict } from '../checks.ts';
import type { Curves } from '../curves.ts';
import type { Figure } from '../paper.ts';

/** How far the simulator may be from the model. */
const [SUCCESS, HOPS] = [0.04, 0.3];

function agrees(s: Curves, label: string, success: number, hops?: number): Verdict {
  const near = (name: 'success' | 'hops', figure: number, slack: number): Verdict =>
    between({ ...s.of(label, name), name }, figure - slack, figure + slack);
  const succeeds = near('success', success, SUCCESS);
  return hops === undefined ? succeeds : all(succeeds, near('hops', hops, HOPS));
}

const vary = { pause: [0] };

/** The model has no packets and no clock: a request is one breadth-first search. */
export const crossCheck: Figure = {
  name: 'lim-cross-check',
  title: 'Cross-check against an idealised model',
  claimant: 'The model gives',
  isWhole: true,
  experiments: [
    { scenario: 'lim-uniform', vary, schemes: ['none', 'lru', 'tds-d'] },
    { scenario: 'lim-zipf', vary, schemes: ['lru', 'tds-t'] },
    { scenario: 'lim-uniform', vary: { gateways: [16] }, schemes: ['none'] },
  ],
  charts: () => [],
  claims: (u, z, many) => ({
    'No cache: success 0.11, 3.1 hops': agrees(u, 'none', 0.11, 3.1),
    'No cache, 16 access points: success 0.97': agrees(many, 'none', 0.97),
    'Uniform, LRU: success 0.38, 2.8 hops': agrees(u, 'lru', 0.38, 2.8),
    'Uniform, TDS_D with Γ = 4: success 0.42, 2.8 hops': agrees(u, 'tds-d', 0.42, 2.8),
    'Zipf, LRU: success 0.51, 1.2 hops': agrees(z, 'lru', 0.51, 1.2),
    'Zipf, TDS_T with Γ = 4: success 0.53, 1.8 hops': agrees(z, 'tds-t', 0.53, 1.8),
  }),
};
