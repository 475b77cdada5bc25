import { readFileSync } from 'node:fs';
import { planJobs, runJob } from '../src/research/sim/index.ts';
import { expect } from '../src/testing/index.ts';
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
  await expect(page.getByRole('alert')).toContainText('nodes cannot be');
  await nodes.fill('25');
  await nodes.blur();
  await expect(page).toHaveURL(/\?scenario=clir&schemes=clir,none&seed=4&duration=300&nodes=25$/);

  await page.waitForFunction(() => navigator.serviceWorker.controller !== null);
  await server.kill('SIGINT');
  await page.reload();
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
  for (const job of planJobs('clir', {
    schemes: ['clir', 'none'],
    set: { duration: 300, nodes: 25, warmUp: 0 },
  })) {
    const last = rows.findLast((row) => row[1] === job.label);
    const { success, hops, requests } = runJob(job, 4);
    expect(Object.fromEntries(head.map((name, at) => [name, Number(last[at])]))).toMatchObject({
      seconds: 300,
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
  await page.goto(`${(await demo()).url}lab/?scenario=venue&nodes=30&colour=red`);
  await expect(page.getByRole('alert')).toContainText('colour');
  await page.getByLabel('colour').fill('');
  await page.getByLabel('colour').blur();
  await expect(page.getByRole('region', { name: 'adaptive' }).getByRole('img')).toBeVisible();
  await expect(page.getByRole('alert')).toBeEmpty();
});
