// A user's program, written against release 0.1.0. Never edit it: that it still type-checks and
// runs is the promise.
import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { chromium } from '@playwright/test';
import { getHopcache, type Bulletin, type Hopcache, type Status } from 'hopcache';
import {
  addStaff,
  build,
  createSignaling,
  GatewayError,
  listStaff,
  readConfig,
  revokeStaff,
  ScheduleError,
  seed,
  serve,
  serveSignaling,
  SettingError,
  writeGuide,
  type ServeOptions,
  type StaffMember,
} from 'hopcache/server';
import {
  estimate,
  METRICS,
  parseTrace,
  planJobs,
  readScenario,
  runJob,
  SCENARIOS,
  Simulation,
  summarise,
  TraceError,
  type Observer,
  type Result,
} from 'hopcache/sim';
import { HopcacheStrategy, type HopcacheStrategyOptions } from 'hopcache/sw';
import { expect, launchOptions, parseCacheStatus, Site, test } from 'hopcache/testing';
import { hopcache } from 'hopcache/vite';

// hopcache/server
writeFileSync('talks.csv', 'Talk,Date,Start,End,Room\nKelp,2030-06-21,10:00,11:00,Hall A\n');
const guide = await writeGuide({
  schedule: 'talks.csv',
  out: 'guide',
  title: 'Shore Fair',
  timeZone: 'Europe/Lisbon',
  columns: { title: 'Talk' },
});
assert.equal(guide.schedule.sessions.length, 1);
writeFileSync('empty.csv', '');
await assert.rejects(writeGuide({ schedule: 'empty.csv', out: 'none' }), ScheduleError);

writeFileSync('guide/note.txt', 'Bring a cup.');
writeFileSync('settings.json', JSON.stringify({ ttlSeconds: 60, essential: ['/note.txt'] }));
const keyPath = 'keys/site.pem';
const options: ServeOptions = { ...readConfig('settings.json'), folder: 'guide', keyPath, port: 0 };
const server = await serve(options);
assert.equal(await (await fetch(`${server.url}note.txt`)).text(), 'Bring a cup.');
assert.equal(server.catalogue().get('/note.txt')?.ttlSeconds, 60);
await assert.rejects(
  serve({ ...options, port: Number(new URL(server.url).port) }),
  (error) => error instanceof GatewayError && error.code === 'port-in-use',
);
await assert.rejects(serve({ ...options, scheme: 'unheard-of' }), SettingError);

const key = String(generateKeyPairSync('ed25519').publicKey.export({ format: 'jwk' }).x);
const until = Date.now() + 3_600_000;
const member: StaffMember = await addStaff({ key, name: 'Info desk', until }, { keyPath });
assert.equal(member.state, 'active');
await revokeStaff('Info desk', { keyPath });
assert.deepEqual(
  (await listStaff({ keyPath })).map(({ state }) => state),
  ['revoked'],
);

const box = await seed({ url: server.url, store: 'box', maxLinks: 10 });
assert.equal(box.status().missing, 0);
assert.ok(box.status().documents > 1);
await box.close();
const { number } = await server.refresh();
await server.shutdown(0);

const signalling = await serveSignaling({ port: 0 });
const built = await build({ folder: 'guide', out: 'public', keyPath, signaling: [signalling.url] });
assert.equal(built.publicKey, server.publicKey);
assert.ok(built.catalogue.number > number && existsSync('public/hopcache-worker.js'));
await signalling.close();
const embedded = createSignaling({ path: '/signal', limits: { maxConnections: 10 } });
embedded.attach(createServer());
assert.equal(embedded.connections, 0);
embedded.close();

// hopcache/sim
const scenario = readScenario({
  name: 'hall',
  settings: { nodes: 6, width: 300, height: 300, duration: 200, documents: 10 },
  schemes: ['none', 'simple-search'],
});
const jobs = planJobs(scenario, { set: { interval: 10 } });
const results: Result[] = jobs.map((job) => summarise(job, [runJob(job, 1), runJob(job, 2)]));
assert.deepEqual(
  results.map(({ label, metrics }) => [label, metrics.success?.mean]),
  [
    ['none', 1],
    ['simple-search', 1],
  ],
);
let answers = 0;
const observer: Observer = { answered: () => void answers++ };
const simulation = new Simulation(jobs[0], 1, observer);
simulation.runUntil();
assert.ok(simulation.isDone && answers > 0);
assert.deepEqual(simulation.measures(), runJob(jobs[0], 1));
assert.equal(estimate([1, 3]).mean, 2);
assert.ok('clir' in SCENARIOS && 'hops' in METRICS);
assert.ok(parseTrace('0 CONN 0 1 up\n500 CONN 0 1 down'));
assert.throws(() => parseTrace('0 CONN 0 1 up\n5 CONN 0 1 dwon'), TraceError);

// hopcache/vite and hopcache/sw. The release's examples run them in a browser.
assert.equal(hopcache({ ttlSeconds: 60, keyPath }).name, 'hopcache');
export const strategyWith = (given: HopcacheStrategyOptions) =>
  new HopcacheStrategy({ offlinePage: false, plugins: [], ...given }).match;

// hopcache and hopcache/testing
assert.equal(await getHopcache(), undefined);
assert.equal(typeof test.extend, 'function');
assert.equal(parseCacheStatus('hopcache; detail=peer; hops=2').hops, 2);
const browser = await chromium.launch(launchOptions());
const site = await Site.start(browser, { 'index.html': '<h1>Home</h1>', 'map.txt': 'North' });
try {
  const [a, b] = await site.chain('a', 'b');
  await a.read('/map.txt');
  await site.kill();
  expect(await b.fetch('/map.txt')).toComeFrom('peer', { hops: 1 });
  const seen = await b.page.evaluate(async () => {
    const page: Hopcache = window.hopcache;
    await page.pin(['/map.txt']);
    const status: Status = await page.status();
    const bulletins: Bulletin[] = await page.bulletins();
    return { status, bulletins, role: await page.staff(), held: await page.holding(['/map.txt']) };
  });
  expect(seen).toMatchObject({
    status: { sharing: true, leader: true, scheme: 'adaptive', unavailable: null },
    bulletins: [],
    role: { state: 'none' },
    held: { isPinned: true, totalDocuments: 1 },
  });
  assert.deepEqual(site.errors, []);
} finally {
  await site.close();
  await browser.close();
}
console.log('Done.');
