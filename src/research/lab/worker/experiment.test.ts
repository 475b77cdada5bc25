import { expect, test } from 'vitest';
import { SCHEME_NAMES } from '../../../schemes/table.ts';
import { runJob } from '../../sim/index.ts';
import { jobsOf, readSetup, writeSetup } from '../setup.ts';
import { Experiment } from './experiment.ts';

test.each([
  'scenario=clir&nodes=15&duration=250',
  'scenario=venue&nodes=12&documents=50&duration=250&doors=5',
])('watching changes no result of any scheme: %s', (query) => {
  for (const scheme of SCHEME_NAMES) {
    const [job] = jobsOf(readSetup(`${query}&schemes=${scheme}`));
    const experiment = new Experiment([job], 2);
    let picture = experiment.picture({}, true);
    for (let turn = 0; !picture.isDone; turn++) {
      const id = experiment.advance(
        [{ by: 'event' }, { by: 'request' }, { by: 'seconds', seconds: 20 }][turn % 3],
      );
      picture = experiment.picture({ node: turn % 12, request: { side: 0, id } }, true);
    }
    expect(picture.samples.at(-1), scheme).toEqual({ time: 250, measures: [runJob(job, 2)] });
    expect(picture.samples.slice(0, 2).map(({ time }) => time)).toEqual([2, 4]);
  }
});

test("a request's way runs from the holder to the asker, over as many hops as were counted", () => {
  const experiment = new Experiment(jobsOf(readSetup('schemes=simple-search&gateways=16')), 1);
  const paths = Array.from({ length: 40 }, () => {
    const id = experiment.advance({ by: 'request' });
    return experiment.picture({ request: { side: 0, id } }, false).sides[0].path;
  }).filter(({ result }) => result.hops > 0);
  expect(paths.length).toBeGreaterThan(10);
  for (const { way, asker, result, legs } of paths) {
    expect([way.length - 1, way.at(-1)]).toEqual([result.hops, asker]);
    expect(legs.filter(({ hasDocument }) => hasDocument)).toHaveLength(result.hops);
  }
});

test('a set-up comes back from its address as it was', () => {
  const setup = {
    scenario: 'denko',
    schemes: ['ccpf', 'none'],
    seed: 7,
    set: { pause: 'inf', torus: true, zipf: 0.5 },
  };
  expect(readSetup(writeSetup(setup))).toEqual(setup);
});

test.each([
  ['schemes=', 'one scheme, or two'],
  ['seed=-1', 'seed'],
  ['nodes=9000', 'up to 5000 nodes'],
  ['scenario=constructor', 'no scenario'],
])('%s is refused', (query, cause) => {
  expect(() => jobsOf(readSetup(query))).toThrow(cause);
});
