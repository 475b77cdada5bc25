import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { watchErrors } from '../src/testing/errors.ts';
import { expect, test } from '../src/testing/index.ts';
import { cliPath } from '../src/testing/server.ts';
import { Tab } from '../src/testing/tab.ts';

/** Far from wherever the tests run, and on another date than UTC for most of the day. */
const ZONE = 'Pacific/Kiritimati';
const today = () => new Date().toLocaleDateString('sv', { timeZone: ZONE });

test('the demo is on today, its experiment works as written, and it leaves nothing behind', async ({
  browser,
}, info) => {
  const [cwd, temporary] = [info.outputPath('home'), info.outputPath('temporary')];
  for (const folder of [cwd, temporary]) mkdirSync(folder, { recursive: true });
  const startedOn = today();
  const demo = spawn(process.execPath, [cliPath(), 'demo', '--guide', '--port', '0'], {
    cwd,
    // Playwright forces colour, and Node warns if that meets a user's NO_COLOR.
    env: { ...process.env, FORCE_COLOR: undefined, TZ: ZONE, TMPDIR: temporary },
  });
  let said = '';
  demo.stderr.on('data', (text) => (said += text));
  const ended = once(demo, 'exit');
  const contexts = [];
  const errors: string[] = [];
  try {
    const [baseURL] = await Promise.race([once(createInterface(demo.stdout), 'line'), ended]);
    expect(baseURL, said).toMatch(/^http:/);
    expect(readdirSync(temporary)).toHaveLength(1);
    const [first, second] = await Promise.all(
      ['/#/page/try-it', '/'].map(async (path) => {
        const context = await browser.newContext({ baseURL, timezoneId: ZONE });
        contexts.push(context);
        watchErrors(context, (error) => errors.push(error));
        const tab = new Tab(path, await context.newPage());
        await tab.goto(path);
        return tab;
      }),
    );
    const { timeZone, sessions } = JSON.parse((await second.fetch('/schedule.json')).text);
    expect(timeZone).toBe(ZONE);
    expect([startedOn, today()]).toContain([...new Set(sessions.map(({ day }) => day))][1]);
    await expect(second.page.getByRole('heading', { name: 'On now' })).toBeVisible();
    await expect(second.page.getByRole('heading', { name: 'Up next' })).toBeVisible();
    await first.waitForNeighbours(second);

    await first.page.getByRole('main').getByRole('link', { name: 'staff desk' }).click();
    const command = await first.page.getByText('hopcache staff add').innerText();
    execSync(command.replace('hopcache', `"${process.execPath}" "${cliPath()}"`), {
      cwd,
      stdio: 'pipe',
    });
    await expect(first.page.getByText('Publishing as Info desk')).toBeVisible();
    const missing = async () => {
      const held = await second.page.evaluate(() => window.hopcache.holding(['/app/*', '/maps/*']));
      return held.totalDocuments - held.documents;
    };
    await expect.poll(missing).toBe(0);

    demo.kill('SIGINT');
    expect(await ended).toEqual([0, null]);
    expect(readdirSync(temporary)).toEqual([]);
    expect(said).not.toContain('warning');

    await first.page.getByLabel('Announcement', { exact: true }).fill('Room change: now in Hall B');
    await first.page.getByRole('button', { name: 'Publish' }).click();
    await expect(second.page.getByText('Room change: now in Hall B').first()).toBeVisible();
    await second.reload();
    await second.page.getByRole('link', { name: 'Map', exact: true }).click();
    await expect(second.page.locator('.map-sheet img')).toHaveJSProperty('naturalWidth', 800);
    expect(errors).toEqual([]);
  } finally {
    demo.kill('SIGKILL');
    await Promise.all(contexts.map((context) => context.close()));
  }
});
