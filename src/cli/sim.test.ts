import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { folderOf } from '../server/fixtures/test-site.ts';
import { run } from './program.ts';

const HALL = {
  name: 'Hall <A>, "east"',
  settings: { nodes: 6, width: 300, height: 300, duration: 200, documents: 10 },
  schemes: ['none', 'simple-search'],
  sweeps: { load: { vary: { interval: [10, 50] } } },
};

/** `@` stands for a folder that holds a small scenario and two traces. */
async function sim(call: string) {
  const folder = folderOf({
    'hall.json': JSON.stringify(HALL),
    'pair.txt': '0 CONN 0 1 up\n500 CONN 0 1 down',
    'broken.txt': '0 CONN 0 1 up\n5 CONN 0 1 dwon',
  });
  const [printed, said] = [[], []];
  vi.spyOn(console, 'log').mockImplementation((text) => printed.push(text));
  vi.spyOn(console, 'error').mockImplementation((text) => said.push(text));
  const args = call.split(' ').map((word) => word.replace('@', () => folder));
  const status = await run(['sim', '--threads', '1', ...args]).finally(() => vi.restoreAllMocks());
  return { status, printed: printed.join('\n'), said: said.join('\n'), folder };
}

test('a table goes to standard output, and progress to standard error', async () => {
  const { status, printed, said } = await sim('@/hall.json --sweep load --metrics success');
  expect(status).toBe(0);
  expect(printed.split('\n').map((line) => line.split(/ {2,}/))).toEqual([
    ['interval', 'scheme', 'success'],
    ['10', 'none', '1.00 ± 0.00'],
    ['10', 'simple-search', '1.00 ± 0.00'],
    ['50', 'none', '1.00 ± 0.00'],
    ['50', 'simple-search', '1.00 ± 0.00'],
  ]);
  expect(said).toContain('12 of 12 runs');
});

test('adaptive on a radio is marked as simulator-only, except in the columns of a CSV', async () => {
  const call = '@/hall.json --scheme adaptive --seeds 1';
  const { printed, said, folder } = await sim(`${call} --report @/report.html`);
  expect(printed).toContain('adaptive (simulator-only)');
  expect(said).toContain('browsers do not run');
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).toContain('browsers do not run');
  expect((await sim(`${call} --csv`)).printed).toContain(',adaptive,adaptive,');
  expect(Object.values(await sim(`${call} --set medium=overlay`)).join()).not.toContain('-only');
});

test('a run with phones shows its outage, and --memory what a terminal holds', async () => {
  const call = 'venue --scheme adaptive --set nodes=20 --set duration=100 --set doors=10 --seeds 1';
  const { printed } = await sim(`${call} --memory`);
  const [head, row] = printed.split('\n').map((line) => line.split(/ {2,}/));
  expect(head).toEqual(expect.arrayContaining(['successAfter', 'originBytes']));
  expect(head.at(-1)).toBe('memoryPerNode');
  // At least one neighbour's table: five rows, with two bits for each of 2,000 documents.
  expect(Number(row.at(-1))).toBeGreaterThan(2500);
});

test('JSON and CSV give the same figures for every combination of swept values', async () => {
  const call = '@/hall.json --scheme local --sweep cacheSize=0,5 --sweep ttl=9,inf --metrics hops';
  const results = JSON.parse((await sim(`${call} --json`)).printed);
  expect(results.map(({ settings }) => `${settings.cacheSize} ${settings.ttl}`)).toEqual([
    '0 9',
    '0 inf',
    '5 9',
    '5 inf',
  ]);
  const { mean, ci95 } = results[3].metrics.hops;
  expect(mean).toBeLessThan(results[0].metrics.hops.mean);
  const lines = (await sim(`${call} --csv`)).printed.split('\n');
  expect(lines[0]).toBe('scenario,scheme,label,cacheSize,ttl,seeds,hops,hops_ci95');
  expect(lines[4]).toBe(`"Hall <A>, ""east""",local,local,5,inf,3,${mean},${ci95}`);
});

test('a trace decides the nodes and the duration', async () => {
  const [result] = JSON.parse((await sim('@/hall.json --trace @/pair.txt --json')).printed);
  expect(result.settings).toMatchObject({ nodes: 1, gateways: 1, duration: 500 });
  expect(result.metrics.hops.mean).toBe(1);
});

test('the report is one page that loads nothing, and gives "none" a colour', async () => {
  const call = '@/hall.json --sweep load --metrics hops,success --report @/out/a.html';
  const page = readFileSync(join((await sim(call)).folder, 'out/a.html'), 'utf8');
  expect(page.match(/<svg/g)).toHaveLength(2);
  expect(page).toContain('Hall &#60;A&#62;');
  const [, grey] = /fill="(#\w+)"[^>]*><\w+ [^>]*><title>none/.exec(page);
  const key = page.slice(0, page.indexOf('>none</text>'));
  expect(key).toContain(`fill="${grey}"`);
  expect(page).toMatch(/<title>none: 1.00 ± 0.00/);
  expect(page).not.toMatch(/<script|src=|href="[^#d]|NaN/);
});

test.each([
  ['--list', /^lim-zipf +Lim/m],
  ['--list schemes', /^simple-search +.*gamma=/m],
  ['lim-zipf --list settings', /^nodes +200 /m],
  ['clir --list sweeps', /^clir +ttl +ttl=250,500,1000,2000,inf/m],
  ['--list metrics', /^delayMs +ms/m],
])('%s shows what there is', async (call, line) => {
  expect((await sim(call)).printed).toMatch(line);
});

test.each([
  ['--json', 2, /Give a JSON file or a scenario: .*denko/],
  ['lim', 2, /no scenario "lim".*lim-zipf/],
  ['clir --scheme clear', 2, /no scheme "clear".*clir/],
  ['clir --set node=3', 2, /no setting "node".*nodes/],
  ['clir --sweep nodes=5,x', 2, /nodes cannot be "x"/],
  ['clir --sweep size', 2, /no sweep "size".*cacheSize/],
  ['clir --set nodes=5 --sweep nodes=6,7', 2, /nodes is both set and swept/],
  ['clir --metrics speed', 2, /no metric "speed".*success/],
  ['clir --seeds 0', 2, /whole number from 1/],
  ['clir --json --csv', 2, /cannot be used with/],
  ['@/absent.json', 1, /Cannot read .*absent.json/],
  ['clir --trace @/broken.txt', 1, /broken.txt, line 2: "dwon"/],
  ['clir --report @', 1, /Cannot write .*it is a folder/],
  [
    'clir --driver browser --set nodes=90000',
    1,
    /^hopcache: This machine has room for about \d+ browsers, not 90002/,
  ],
  ['clir --driver browser --set nodez=5', 2, /no setting "nodez"/],
  ['clir --driver phone', 2, /sim, browser, both/],
])('%s exits with %i before any run', async (call, status, message) => {
  expect(await sim(call)).toMatchObject({
    status,
    printed: '',
    said: expect.stringMatching(message),
  });
});
