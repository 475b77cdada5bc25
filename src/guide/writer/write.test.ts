import { existsSync, readFileSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { imageMeta } from 'image-meta';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { fakeAssets, folderOf, writeFiles } from '../../server/fixtures/test-site.ts';
import { writeGuide } from './index.ts';
import { LEDGER } from './ledger.ts';

const SOURCES = {
  'talks.csv':
    'Id,Date,Start,End,Room,Title,Description\n' +
    'kelp,2026-07-04,10:00,11:00,Hall B,Kelp,**Tall** weeds<script>f()</script>\n',
  'extras/guide.json': '{ "title": "Shore Days" }',
};
const LOGO = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-2 -1 4 2"><circle r="1"/></svg>';

function event(extras = {}) {
  const root = folderOf(SOURCES);
  const [schedule, folder, out] = ['talks.csv', 'extras', 'out'].map((name) => join(root, name));
  writeFiles(folder, extras);
  const options = { schedule, folder, out, timeZone: 'UTC', assetsFolder: fakeAssets() };
  const read = (url) => readFileSync(join(out, decodeURIComponent(url)));
  const json = (url) => JSON.parse(read(url));
  return { root, ...options, read, json, write: (more) => writeGuide({ ...options, ...more }) };
}

const config = (value) => ({ 'guide.json': JSON.stringify(value) });

test('a schedule alone makes a guide in which every address leads somewhere', async () => {
  const { write, read, json } = event();
  const { notes } = await write({ folder: undefined });
  expect(notes).toContainEqual(expect.stringContaining('--title'));
  expect(json('schedule.json').sessions).toMatchObject([{ id: 'kelp', room: 'Hall B' }]);
  expect(json('details.json').sessions.kelp.text).toBe(
    '<p dir="auto"><strong>Tall</strong> weeds</p>',
  );
  expect(json('venue.json')).toEqual({ format: 1, pages: [], maps: [] });
  const urls = String(read('index.html')).match(/(?<=(href|src)=")[^"]+/g);
  expect(urls.filter((url) => url.startsWith('app/'))).toEqual([
    'app/main.css',
    'app/lit.js',
    'app/main.js',
  ]);
  for (const url of [...urls, 'app/map.js']) expect(read(url).length).toBeGreaterThan(0);
  for (const { src, sizes } of json('manifest.webmanifest').icons) {
    const { width, height } = imageMeta(read(src));
    expect(`${width}x${height}`).toBe(sizes);
  }
});

test('a title stays text, and the language sets the direction', async () => {
  const title = '</title></script><!--<script> "A" & $& B';
  const { write, read, json } = event(config({ title, tagline: title, language: 'fa_IR' }));
  await write();
  const { document } = parseHTML(String(read('index.html')));
  expect(document.querySelector('title').textContent).toBe(title);
  expect(JSON.parse(document.querySelector('#settings').textContent).title).toBe(title);
  expect(document.querySelectorAll('script')).toHaveLength(2);
  expect(String(read('index.html'))).toContain('<html lang="fa-IR" dir="rtl">');
  expect(json('manifest.webmanifest')).toMatchObject({ name: title, dir: 'rtl' });
});

test('pages link to each other and to files, and sessions get their attachments', async () => {
  const { write, read, json } = event({
    'pages/2-food.md': '\ufeff# Fish & *chips*\r\n[Go](10-travel.md#bus) ![Logo](../logo.svg)',
    'pages/10-travel.md': '---\ntitle: "Getting here"\n---\n[Times](bus%20%231.pdf) [Map](#/map)',
    'pages/bus #1.pdf': 'buses',
    'logo.svg': LOGO,
    'attachments/kelp/notes.txt': 'notes',
    'attachments/kelp/talk.pdf': 'slides',
    'attachments/kelp/.DS_Store': '',
    'attachments/gone/talk.pdf': '',
    ...config({
      title: 'Shore Days',
      attachments: {
        kelp: [
          { title: 'Slides', file: 'attachments/kelp/talk.pdf' },
          { title: 'Video', url: 'https://example.org/v' },
        ],
      },
    }),
  });
  const guide = await write();
  expect(guide).toMatchObject({ pages: 2, attachments: 2 });
  expect(guide.notes).toContainEqual(expect.stringContaining('no session has the id "gone"'));
  const [food, travel] = json('venue.json').pages;
  expect([food.title, travel.title]).toEqual(['Fish & chips', 'Getting here']);
  expect(JSON.parse(/json">(.*)</.exec(String(read('index.html')))[1]).logo).toMatch(/logo.svg$/);
  expect(food.html).toContain('<a href="#/page/travel">Go</a>');
  expect(String(read(/src="(.*?)"/.exec(food.html)[1]))).toBe(LOGO);
  expect(String(read(/href="(.*?)"/.exec(travel.html)[1]))).toBe('buses');
  expect(travel.html).toContain('<a href="#/map">');
  const { attachments } = json('details.json').sessions.kelp;
  expect(attachments.map(({ title }) => title)).toEqual(['Slides', 'Video', 'notes.txt']);
  expect(attachments[0].bytes).toBe(6);
  expect(String(read(attachments[0].url))).toBe('slides');
});

test('a picture alone in a link, in a paragraph, is kept', async () => {
  const { write, json } = event({ 'pages/a.md': '[![Logo](/logo.svg)](#/map)', 'logo.svg': LOGO });
  await write();
  expect(json('venue.json').pages[0].html).toMatch(/<a href="#\/map"><img src="pictures\/.*"Logo"/);
});

test('the same sources give the same bytes, wherever they are', async () => {
  const [one, other] = [0, 1].map(() => event({ 'logo.svg': LOGO, 'pages/a.md': 'A' }));
  await one.write();
  await other.write();
  // The ledger holds every file's digest.
  expect(one.json(LEDGER)).toEqual(other.json(LEDGER));
});

test.each([
  [{ 'guide.json': '{\n"title": "A",\n}' }, 'guide.json, line 3, is not valid JSON'],
  [config([]), 'guide.json: the file must be an object'],
  [config({ color: 'red' }), 'guide.json: color is not known. The keys are title, tagline'],
  [config({ colour: '#12' }), 'guide.json: colour must be an opaque colour'],
  [config({ language: 'German' }), 'guide.json: language must be a language tag'],
  [config({ maps: [{}] }), 'guide.json: maps[0].file is missing'],
  [
    config({ maps: [{ file: 'a', markers: [{ name: 'A', x: 120, y: 0 }] }] }),
    'maps[0].markers[0].x must be a number from 0 to 1',
  ],
  [config({ attachments: { kelp: [{ url: 'javascript:f()' }] } }), 'attachments.kelp[0].url must'],
  [config({ logo: 'gone.png' }), 'guide.json: logo: cannot use gone.png: no such file'],
  [config({ logo: '../talks.csv' }), 'logo: cannot use ../talks.csv: it is hidden, or leads out'],
  [{ 'pages/a.md': '[Key](../.hopcache/key.pem)', '.hopcache/key.pem': '' }, 'it is hidden'],
  [{ 'pages/a.md': '[Next](b.md)' }, 'a.md: cannot use pages/b.md: no such file'],
  [{ 'pages/a.md': Buffer.from('Café', 'latin1') }, 'a.md is not UTF-8 text'],
  [{ 'logo.png': LOGO }, 'logo.png is damaged'],
])('a fault in the folder is named, and nothing is written: %#', async (extras, message) => {
  const { write, out } = event(extras);
  await expect(write()).rejects.toThrow(message);
  expect(existsSync(out)).toBe(false);
});

test.each(['pages', 'attachments', 'logo.svg'])(
  '%s may not link out of the folder',
  async (name) => {
    const { write, root, folder } = event();
    symlinkSync(join(root, name === 'logo.svg' ? 'talks.csv' : '.'), join(folder, name));
    await expect(write()).rejects.toThrow('leads out of');
  },
);

test('a guide is not written over its own sources', async () => {
  const { write, folder, out, schedule } = event();
  await expect(write({ out: folder })).rejects.toThrow('would mix with its sources');
  await expect(write({ out: join(folder, 'maps/site') })).rejects.toThrow('would mix');
  await expect(write({ out: schedule })).rejects.toThrow('is a file');
  await write();
  await expect(write({ schedule: join(out, 'schedule.json') })).rejects.toThrow(
    'part of the guide',
  );
});

test('a schedule over 50 MB is refused', async () => {
  const { write, schedule } = event();
  truncateSync(schedule, 50_000_001);
  await expect(write()).rejects.toThrow('talks.csv is over 50 MB');
});
