import { expect, test } from 'vitest';
import { planJobs, planMiniature, runJob, Simulation } from './index.ts';

test.each(['lim-uniform', 'lim-zipf', 'denko', 'arathi', 'clir'])(
  '%s shrinks to twenty nodes that find things',
  (name) => {
    const [job] = planMiniature(name, { schemes: ['clir'], set: { duration: 40 } });
    expect(job.settings).toMatchObject({
      nodes: 20,
      duration: 40,
      phones: true,
      linkByRange: true,
    });
    const { success, hops } = runJob(job, 1);
    expect(success).toBeGreaterThan(0.2);
    expect(hops).toBeGreaterThan(1);
  },
);

test('more nodes get a larger field', () => {
  const width = (nodes) => planMiniature('lim-zipf', { set: { nodes } })[0].settings.width;
  expect(width(83) / width(20)).toBeCloseTo(2, 2);
});

test('in a small venue-cut, much depends on linking again', () => {
  const after = (set) => runJob(planMiniature('venue-cut', { set })[0], 1).successAfter;
  expect(after({}) - after({ noSleepShare: 1, noRewriteShare: 1 })).toBeGreaterThan(0.15);
});

test.each([
  ['venue-cut', { seedPeers: 1 }, 'On browsers, seedPeers is always 0'],
  ['clir', { medium: 'radio' }, 'medium'],
  ['clir', { updateInterval: 5 }, 'On browsers, updateInterval is always inf'],
  ['clir', { ttl: 'inf' }, 'whole numbers'],
  ['clir', { nodes: 'many' }, 'nodes cannot be'],
  ['clir', { colour: 3 }, 'colour'],
])('%s with %o is refused', (name, set, cause) => {
  expect(() => planMiniature(name, { set })).toThrow(cause);
});

test('links follow the range, and only a gateway reaches the origin', () => {
  const [job] = planMiniature('lim-zipf', { schemes: ['none'], set: { nodes: 10, duration: 60 } });
  const near = new Map<string, number>();
  const fetchers = new Set<number>();
  let partings = 0;
  const simulation = new Simulation(job, 1, {
    met(a, b, inRange) {
      if (inRange) near.set(`${a} ${b}`, simulation.time);
      else partings += Number(near.delete(`${a} ${b}`));
    },
    fetched: (node) => fetchers.add(node),
  });
  for (let time = 0.9; time < 60; time++) {
    simulation.runUntil(time);
    const links = simulation
      .view()
      .flatMap(({ node, neighbours }) =>
        neighbours.filter((other) => other > node).map((other) => `${node} ${other}`),
      );
    expect(links.sort()).toEqual([...near.keys()].sort());
  }
  expect(partings).toBeGreaterThan(5);
  expect([...fetchers]).toEqual([10]);
});

test('a contact trace can decide the links', () => {
  const contacts = { nodes: 2, contacts: [{ a: 0, b: 1, start: 5, end: 10 }] };
  const set = { medium: 'overlay', linkByRange: true, gateways: 0, duration: 20 };
  const changes = [];
  const [job] = planJobs({}, { contacts, set, schemes: ['none'] });
  const simulation = new Simulation(job, 1, {
    linked: (_a, _b, up) => changes.push([Math.floor(simulation.time), up]),
  });
  simulation.runUntil();
  expect(changes).toEqual([
    [5, true],
    [10, false],
  ]);
});
