import { expect, test } from 'vitest';
import { SCHEME_RULES } from '../../schemes/settings.ts';
import { planJobs, SCENARIOS, SIM_RULES } from './index.ts';

test.each(Object.values(SCENARIOS))('$name and its sweeps are plain, valid data', (scenario) => {
  for (const sweep of [undefined, ...Object.keys(scenario.sweeps)]) {
    const jobs = planJobs(scenario.name, { sweep });
    expect(planJobs(JSON.parse(JSON.stringify(scenario)), { sweep })).toEqual(jobs);
    expect(JSON.parse(JSON.stringify(jobs))).toEqual(jobs);
  }
});

test('no setting means one thing to the simulator and another to a scheme', () => {
  expect(Object.keys(SCHEME_RULES).filter((name) => name in SIM_RULES)).toEqual([]);
});

test('an override goes to the schemes that read it', () => {
  const [none, search] = planJobs('lim-zipf', {
    schemes: ['none', 'simple-search'],
    set: { gamma: 2 },
  });
  expect(none.settings).not.toHaveProperty('gamma');
  expect(search.settings).toMatchObject({ gamma: 2, eviction: 'tds-t' });
});

test('sweeps combine, and setting a swept value pins it', () => {
  const options = { schemes: ['none'], sweep: 'gateways', vary: { pause: [0, Infinity] } };
  expect(planJobs('lim-zipf', options)).toHaveLength(6);
  const pinned = planJobs('lim-zipf', { ...options, set: { gateways: 2 } });
  expect(pinned.map(({ varied }) => varied)).toEqual([{ pause: 0 }, { pause: 'inf' }]);
});

test("a user's scenario extends a built-in one", () => {
  const [job] = planJobs({ extends: 'clir', schemes: ['local'], settings: { nodes: 9 } });
  expect(job).toMatchObject({ scenario: 'custom', settings: { nodes: 9, gateways: 2 } });
});

test('a shorter run keeps its share of warm-up', () => {
  expect(planJobs('clir', { set: { duration: 1000 } })[0].settings.warmUp).toBe(200);
});

const contacts = { nodes: 2, contacts: [{ a: 0, b: 1, start: 0, end: 9 }] };

test.each([
  ['nowhere', {}, /no scenario "nowhere".*lim-uniform/],
  ['lim-zipf', { schemes: ['magic'] }, /no scheme "magic".*simple-search.*tds-t/],
  ['clir', { sweep: 'size' }, /no sweep "size".*speed, nodes/],
  ['clir', { set: { node: 5 } }, /no setting "node".*nodes/],
  ['clir', { set: { mobility: 'fly' } }, /"fly".*one of static, waypoint/],
  ['clir', { vary: { nodes: [5, 0.5] } }, /nodes cannot be 0.5/],
  ['clir', { vary: { nodes: [] } }, /has no values/],
  ['clir', { set: { duration: Infinity } }, /duration cannot be Infinity/],
  ['clir', { set: { warmUp: 30_000 } }, /less than duration/],
  ['clir', { set: { online: 60 } }, /overlay medium only/],
  ['clir', { schemes: ['none'], set: { gamma: 2 } }, /No chosen scheme reads gamma.*simple-search/],
  ['clir', { contacts }, /has 2 nodes, and needs more than 2/],
  ['arathi', { contacts, set: { nodes: 5 } }, /the trace decides/],
  ['arathi', { contacts: { ...contacts, nodes: 1 } }, /two nodes from 0 to 0/],
  ['arathi', { movement: { paths: [[5, 0, 0, 4, 1, 1]] } }, /node 0 goes back in time/],
  [[], {}, /must be a JSON object/],
  [{ setting: {} }, {}, /"setting" is not valid.*settings, schemes/],
  [{ sweeps: { a: {} } }, {}, /"sweeps.a.vary" is missing/],
  [{ schemes: [{ scheme: 'none', settings: { gamma: 1 } }] }, {}, /none has no setting "gamma"/],
])('%j with %j is refused with its cause', (source, options, message) => {
  expect(() => planJobs(source, options)).toThrow(message);
});

test("an eviction policy's own setting reaches a scheme that is given that policy", () => {
  const set = { eviction: 'sxo', sxoWindow: 3 };
  expect(planJobs('clir', { schemes: ['clir'], set })).toMatchObject([{ settings: set }]);
});
