import { expect, type Tab } from '../src/testing/index.ts';
import { violations } from './fixtures/accessibility.ts';
import { test } from './fixtures/box.ts';
import { dialogOf } from './fixtures/dialog.ts';
import { html } from './fixtures/files.ts';
import { BEAT, PHONE } from './fixtures/organiser.ts';

const SITE = { 'index.html': html('Fair') };
const press = ({ page }: Tab, name: string) =>
  page.getByRole('button', { name, exact: true }).click(BEAT);
const step = ({ page }: Tab, title: string) =>
  expect(page.getByRole('listitem').filter({ has: page.getByRole('heading', { name: title }) }));
const reportOf = ({ page }: Tab) => page.getByLabel('The report').inputValue(BEAT);

/** As two people do whose cameras are no help. */
async function pairByPasting(a: Tab, b: Tab) {
  const [first, second] = [dialogOf(a), dialogOf(b)];
  const codeOf = async ({ root }: typeof first) =>
    `Here: ${await root.locator('input[readonly]').inputValue()} see you`;
  const paste = async ({ root }: typeof first, code: string) => {
    await root.locator('input[required]').fill(code);
    await root.locator('input[required]').press('Enter');
  };
  for (const each of [a, b]) await press(each, 'Pair by code');
  await Promise.all([first.press('Show an invite'), second.press('Scan an invite')]);
  await paste(second, await codeOf(first));
  await first.press('Scan their reply');
  await paste(first, await codeOf(second));
  for (const each of [first, second]) await each.press('Done');
}

test('two phones go through the rehearsal, and signalling hears of neither @long', async ({
  serve,
  hall,
  box,
}) => {
  test.setTimeout(240_000);
  const site = await serve(SITE);
  const seed = await box(site, { station: await hall.station() });
  const path = `/hopcache/rehearsal/${new URL(seed.found.link).hash}`;
  const [a, b] = await Promise.all(
    ['a', 'b'].map((name) => hall.phone(name, site, { path, context: { viewport: PHONE } })),
  );
  await step(a, '1. Link').toContainText('Pair by code');
  expect(await violations(a.page)).toEqual([]);
  await pairByPasting(a, b);
  for (const each of [a, b]) await step(each, '2. Fetch').toContainText('Worked', BEAT);

  await a.lock();
  await a.unlock();
  await step(a, '3. Lock').toContainText('Lock it again, for longer.');
  await step(a, '3. Lock').not.toContainText('does not answer');
  const lockedAt = Date.now();
  await a.lock();
  await expect
    .poll(() => Date.now() - lockedAt, { timeout: 60_000, intervals: [500] })
    .toBeGreaterThan(43_000);
  await a.unlock();
  await step(a, '3. Lock').toContainText('Worked', BEAT);
  await press(a, 'Reload this page');
  await step(a, '4. Reload').toContainText('Worked', BEAT);
  expect(await a.status()).toMatchObject({ signaling: false, neighbours: [(await b.status()).id] });
  await press(a, 'Dial the seed');

  expect(await reportOf(a)).toMatch(
    /Mozilla.*Link: Worked.*256 KiB.*after 4\d s away.*seed: Worked.*Everything worked/s,
  );
  expect(await violations(a.page)).toEqual([]);
  expect(await (await fetch(`${site.url}hopcache/metrics`)).text()).toContain(
    'messages_total{type="join"} 1\n',
  );
});

test('a phone that cannot link is told what to do', async ({ serve }) => {
  const site = await serve(SITE);
  const a = await site.visitor('a');
  const tab = await a.newTab('/hopcache/rehearsal/');
  await a.page.close();
  await press(tab, 'They will not link');
  await press(tab, 'Dial the seed');
  expect(await reportOf(tab)).toMatch(
    /Link: Failed.*client isolation.*Reload: Not tried.*knows of no seed.*has not been shown to share/s,
  );
});
