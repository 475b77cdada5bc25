import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openOrigin } from '../../server/fixtures/test-origin.ts';
import { fakeAssets, folderOf } from '../../server/fixtures/test-site.ts';
import { watchGuide, writeGuide } from '../writer/index.ts';
import { exportAt, nameOf } from './address.ts';
import { download, LIMITS } from './download.ts';

const sheet = (...rows) =>
  ['title,date,start,end,room', ...rows.map((row) => row.replace(',', ',2030-07-04,'))].join('\n');
const ROWS = ['Kelp,10:00,11:00,A', 'Tides,11:00,12:00,A', 'Knots,12:00,13:00,B'];
const SHEETS = 'https://docs.google.com/spreadsheets/d';

async function originOf(handle) {
  const origin = await openOrigin(handle);
  onTestFinished(origin.close);
  return origin;
}

const place = () => ({
  out: join(folderOf(), 'site'),
  assetsFolder: fakeAssets(),
  timeZone: 'UTC',
});
const titlesIn = (out) =>
  JSON.parse(readFileSync(join(out, 'schedule.json'))).sessions.map(({ title }) => title);

test.each([
  ['webcal://cal.test/a.ics', 'https://cal.test/a.ics'],
  [`${SHEETS}/e/2PAC-x/pubhtml?gid=7&single=true`, `${SHEETS}/e/2PAC-x/pub?output=csv&gid=7`],
  [`${SHEETS}/1Ab/edit#gid=3`, `${SHEETS}/1Ab/export?format=csv&gid=3`],
  [`${SHEETS}/e/2PAC/pub?output=tsv`, `${SHEETS}/e/2PAC/pub?output=tsv`],
  [
    'https://sessionize.com/api/v2/ab12/view/GridSmart',
    'https://sessionize.com/api/v2/ab12/view/All',
  ],
])('%s is read at %s', (address, url) => expect(exportAt(address).href).toBe(url));

test('a message gives away no secret of an address', () => {
  expect(nameOf(`https://me:pw@cal.test/private-${'a'.repeat(32)}/basic.ics?key=1`)).toBe(
    'cal.test/…/basic.ics',
  );
});

test.each([
  ['/fair/schedule/', '/fair/schedule/export/schedule.json'],
  ['/fair/', '/fair/schedule/export/schedule.json'],
  ['/en/fair/public/schedule', '/en/fair/public/schedule.json'],
])("the schedule's page at %s leads to its export", async (page, file) => {
  const origin = await originOf(({ url }, response) =>
    response
      .writeHead([page, file].includes(url) ? 200 : 404)
      .end(url === page ? '<!doctype html>' : '{}'),
  );
  expect((await download(origin.url + page)).url.pathname).toBe(file);
});

test.each([
  ['it is not public (status 403)', (response) => response.writeHead(403).end()],
  ['it is a web page', (response) => response.end('<html>Sign in')],
  ['it is over 50 MB', (response) => response.writeHead(200, { 'content-length': 6e7 }).write('a')],
  ['it is over 50 MB', (response) => (response.write('a'), response.end(Buffer.alloc(5e7)))],
  [
    'Cannot download',
    (response) =>
      response.writeHead(200, { 'content-length': 9 }).write('a', () => response.destroy()),
  ],
])('a download fails with "%s"', async (cause, answer) => {
  const origin = await originOf((_request, response) => answer(response));
  await expect(download(`${origin.url}/s.csv`)).rejects.toThrow(cause);
});

test('a download that falls silent is given up', async () => {
  const { silenceMs } = LIMITS;
  LIMITS.silenceMs = 50;
  onTestFinished(() => void (LIMITS.silenceMs = silenceMs));
  const origin = await originOf((_request, response) => response.write('title'));
  await expect(download(`${origin.url}/s.csv`)).rejects.toThrow('no answer in time');
});

test('a URL is followed with conditional requests, and a bad export leaves the last guide', async () => {
  let [text, unchanged] = [sheet(...ROWS), 0];
  const origin = await originOf(({ headers }, response) => {
    const etag = `"${text?.length}"`;
    if (text === undefined) return response.writeHead(503).end();
    if (headers['if-none-match'] === etag) return (unchanged++, response.writeHead(304).end());
    response.writeHead(200, { etag }).end(text);
  });
  const [onGuide, onWarning] = [vi.fn(), vi.fn()];
  const options = { ...place(), schedule: `${origin.url}/s.csv`, everyMs: 100, onGuide, onWarning };
  const watch = await watchGuide(options);
  onTestFinished(watch.close);
  const until = (read) => expect.poll(read, { timeout: 20_000 });
  await until(() => unchanged).toBeGreaterThan(0);

  for (const [bad, cause] of [
    [undefined, 'status 503'],
    ['', 'empty'],
    [sheet(ROWS[0]), "only 1 of the guide's 3 sessions"],
  ]) {
    text = bad;
    await until(() => onWarning.mock.lastCall?.[0]).toContain(cause);
  }
  expect([
    titlesIn(options.out).length,
    onGuide.mock.calls.length,
    onWarning.mock.calls.length,
  ]).toEqual([3, 1, 3]);
  await expect(writeGuide(options)).rejects.toThrow('--accept-loss');

  text = sheet(ROWS[0], 'Tides,11:00,12:00,C', 'Oysters,14:00,15:00,A');
  await until(() => onGuide.mock.lastCall[0].changes).toMatchObject({
    added: [{ title: 'Oysters' }],
    moved: [{ from: { room: 'A' }, to: { room: 'C' } }],
    removed: [{ title: 'Knots' }],
  });
  await Promise.all([watch.close(), origin.close()]);
  await (await watchGuide(options)).close();
  await expect(watchGuide({ ...options, ...place() })).rejects.toThrow('connection refused');
});

test('a file is followed too', async () => {
  const schedule = join(folderOf({ 's.csv': sheet(...ROWS) }), 's.csv');
  const options = { ...place(), schedule, everyMs: 100, acceptLoss: true, onWarning: vi.fn() };
  onTestFinished((await watchGuide(options)).close);
  writeFileSync(schedule, sheet(ROWS[1]));
  await expect.poll(() => titlesIn(options.out), { timeout: 20_000 }).toEqual(['Tides']);
});
