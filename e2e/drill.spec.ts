import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { plainHost, test } from './fixtures/routes.ts';
import { drill } from './fixtures/drill.ts';

const PAGES = {
  'site/index.html': html('Home', '<a href="map.html">Map</a> <a href="news/">News</a>'),
  'site/map.html': html(
    'Map',
    '<p style="height: 9000px"></p><img loading="lazy" src="map.svg" alt="">',
  ),
  'site/map.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
};

test('a drill proves a deployed site, and asks no other host', async ({ desk, origin }) => {
  const other = await origin((_request, response) => response.end());
  await desk.write({
    ...PAGES,
    'site/news/index.html': html('News', `<img src="${other.url}/logo.png" alt="">`),
  });
  const signal = await desk.start('signal');
  await desk.run(['build', 'site', '--out', 'out', '--signal', signal.url.href]);
  const host = await origin(plainHost(join(desk.folder, 'out'), '/event/'));

  const result = await drill(desk, `${host.url}/event/`);
  expect(result).toMatchObject({ status: 0, isReady: true, drill: { link: 'signalling' } });
  expect(result.drill.pages).toMatchObject([
    { path: '/', verdict: 'whole' },
    { path: '/map.html', verdict: 'whole', source: 'peer' },
    { path: '/news/', verdict: 'whole', elsewhere: [`${other.url}/logo.png`] },
  ]);
  expect(other.requests).toEqual([]);
});

test('a drill finds what no reading of the site can, and its report shows it', async ({
  desk,
  page,
}) => {
  const script = `<script>fetch('/li' + 've/<b>').then((r) => r.ok && r.text()).then((text) => document.body.append(text))</script>`;
  await desk.write({
    ...PAGES,
    'site/news/index.html': html('News', script),
    'site/live/<b>': 'The keynote has moved.',
  });
  const flags = ['--exclude', '/live/*'];
  expect((await desk.run(['check', 'site', ...flags])).stdout).toContain('Ready for an outage');

  const result = await drill(desk, 'site', ...flags);
  expect(result).toMatchObject({
    status: 1,
    findings: [{ kind: 'drill', pages: ['/news/'], items: ['/live/%3Cb%3E'] }],
  });
  await page.goto(pathToFileURL(join(desk.folder, 'hopcache-drill.html')).href);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(
    'Not ready for an outage: 1 fault in 3 pages.',
  );
  const worst = page.locator('.page').first();
  await expect(worst).toContainText('Parts are missing: /news/');
  await expect(worst.getByRole('img')).toHaveCount(2);
});
