import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { planJobs, runJob } from '../src/research/sim/index.ts';
import { expect } from '../src/testing/index.ts';
import { cliPath } from '../src/testing/server.ts';
import { violations } from './fixtures/accessibility.ts';
import { press, test } from './fixtures/demo.ts';

test('the lab steps, shows a path and a node, and offline exports what the simulator gives @long', async ({
  demo,
  page,
}) => {
  const server = await demo();
  await page.goto(`${server.url}lab/?scenario=clir&schemes=clir,none&seed=4&duration=300`);
  const side = page.getByRole('region', { name: 'clir', exact: true });
  const time = page.getByRole('timer');
  await press(page, 'Pause');
  await press(page, 'Next request');
  await expect(side.getByRole('group', { name: "The request's path" })).toContainText(
    /Outcome: .+, after/,
  );
  const before = await time.innerText();
  await press(page, 'Step');
  await expect(time).not.toHaveText(before);
  await side.getByRole('img').press('ArrowRight');
  await expect(side.getByRole('group', { name: 'Node n0' })).toContainText(
    /cache \(\d+\).*routes.*redirection cache/s,
  );
  await expect(page.getByRole('group', { name: 'Node n0' })).toHaveCount(2);
  expect(await violations(page)).toEqual([]);

  const nodes = page.getByLabel('nodes', { exact: true });
  await nodes.fill('many');
  await nodes.blur();
  await expect(page.getByRole('alert')).toContainText(/nodes cannot be.*last valid set-up/);
  await expect(nodes).toHaveAttribute('aria-invalid', 'true');
  await nodes.fill('25');
  await nodes.blur();
  await expect(page).toHaveURL(/\?scenario=clir&schemes=clir,none&seed=4&duration=300&nodes=25$/);

  await page.waitForFunction(() => navigator.serviceWorker.controller !== null);
  await server.kill('SIGINT');
  await page.goto(page.url().replace('/lab/', '/lab'));
  await page.getByLabel('Pace').selectOption('Fastest');
  await expect(page.getByRole('button', { name: 'Done' })).toBeVisible();
  await expect(page.locator('metric-plot').first().locator('[aria-label=line] path')).toHaveCount(
    2,
  );
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Export CSV')]);
  const [head, ...rows] = readFileSync(await download.path(), 'utf8')
    .trim()
    .split('\n')
    .map((row) => row.split(','));
  const [, ...command] = (await page.locator('.command code').innerText()).split(' ');
  const results = JSON.parse(
    execFileSync('node', [cliPath(), ...command, '--json'], { encoding: 'utf8' }),
  );
  for (const job of planJobs('clir', {
    schemes: ['clir', 'none'],
    set: { duration: 300, nodes: 25, warmUp: 0 },
  })) {
    const last = rows.findLast((row) => row[1] === job.label);
    const { success, hops, requests } = runJob(job, 4);
    expect(results.find(({ label }) => label === job.label).metrics.hops.mean).toBe(hops);
    expect(Object.fromEntries(head.map((name, at) => [name, Number(last[at])]))).toMatchObject({
      seconds: 300,
      'set.nodes': 25,
      success,
      hops,
      requests,
    });
  }
});

test('a wrong address says what is wrong, and can be mended in the form @long', async ({
  demo,
  page,
}) => {
  await page.goto(
    `${(await demo()).url}lab/?scenario=venue&nodes=30&duration=soon&utm_source=mail`,
  );
  await expect(page.getByRole('alert')).toContainText('duration');
  await page.getByLabel('duration').fill('');
  await page.getByLabel('duration').blur();
  await expect(page.getByRole('region', { name: 'adaptive' }).getByRole('img')).toBeVisible();
  await expect(page.getByRole('alert')).toBeEmpty();
});

test('rows stay put, a stray parameter stops nothing, and what a click shows is in view @long', async ({
  demo,
  page,
}) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await page.goto(`${(await demo()).url}lab/?utm_source=mail`);
  await expect(page.getByText('no setting has the name: utm_source')).toBeVisible();
  await page.locator('.requests button').first().dispatchEvent('pointerdown');
  await expect(page.getByRole('group', { name: "The request's path" })).toBeInViewport({
    ratio: 0.9,
  });

  await page.getByText('More settings').click();
  await expect(page.getByLabel('eviction')).toHaveAttribute('placeholder', / \/ /);
  const rows = page.locator('details label');
  const names = await rows.allInnerTexts();
  const next = rows
    .nth(names.findIndex((name) => name.trim() === 'localPause') + 1)
    .locator('input');
  await page.getByLabel('localPause').fill('5');
  await page.keyboard.press('Tab');
  await expect(page).toHaveURL(/localPause=5/);
  await expect(next).toBeFocused();
  expect(await rows.allInnerTexts()).toEqual(names);
});
