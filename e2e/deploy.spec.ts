import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../signaling/test-redis.ts';
import { certificate, key } from '../src/server/fixtures/test-certificate.ts';
import { expect } from '../src/testing/index.ts';
import { html } from './fixtures/files.ts';
import { test, works } from './fixtures/programs.ts';

const shipped = (name: string) =>
  readFileSync(join(import.meta.dirname, '../deploy', name), 'utf8');
const needs = (command: string, flag: string) =>
  test.skip(!process.env.CI && !works(command, flag), `${command} is not installed.`);

/** The command that the unit runs, less its fixed places. */
const unitArguments = () =>
  (/^ExecStart=\S+ hopcache (.*) \$HOPCACHE_FLAGS$/m.exec(shipped('hopcache.service'))?.[1] ?? '')
    .replace('${HOPCACHE_SITE}', 'site')
    .replace('/var/lib/hopcache/', '')
    .split(' ');

const PROXIES = {
  caddy: (folder: string, place: (text: string) => string, [plain, secure]: number[]) => ({
    files: {
      Caddyfile: `{\nadmin off\nlocal_certs\nskip_install_trust\nhttp_port ${plain}\nhttps_port ${secure}\n}\n${place(shipped('Caddyfile'))}`,
    },
    args: ['run', '--config', 'Caddyfile', '--adapter', 'caddyfile'],
    env: { HOME: folder, XDG_DATA_HOME: folder, XDG_CONFIG_HOME: folder },
  }),
  nginx: (folder: string, place: (text: string) => string, [plain, secure]: number[]) => {
    const site = place(shipped('nginx.conf'))
      .replace(/(?<=listen (\[::\]:)?)(80|443)/g, (port) => String(port === '80' ? plain : secure))
      .replaceAll('/etc/letsencrypt/live/event.test', folder);
    const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
      .map((name) => `${name}_temp_path ${folder};`)
      .join('');
    return {
      files: {
        'fullchain.pem': certificate('2049'),
        'privkey.pem': key,
        'n.conf': `daemon off; master_process off; pid n.pid; events {} http { access_log off; ${temporary}\n${site} }`,
      },
      args: ['-p', folder, '-e', 'stderr', '-c', 'n.conf'],
      env: {},
    };
  },
};

for (const [name, configure] of Object.entries(PROXIES)) {
  test(`behind ${name}, with the unit's command and the shipped config, two visitors link over HTTPS @long`, async ({
    desk,
    programs,
    playwright,
    launchOptions,
  }) => {
    needs(name, name === 'caddy' ? 'version' : '-v');
    await desk.write({ 'site/index.html': html('Fair') });
    const site = await desk.start(...unitArguments());
    const ports = [await freePort(), await freePort()];
    const place = (text: string) =>
      text.replaceAll('event.example.org', 'event.test').replaceAll(':8080', `:${site.url.port}`);
    const { files, args, env } = configure(desk.folder, place, ports);
    await desk.write(files);
    const flags = (launchOptions.args ?? []).filter((flag) => !flag.startsWith('--host-resolver'));
    const browser = await playwright.chromium.launch({
      ...launchOptions,
      args: [
        ...flags,
        '--ignore-certificate-errors',
        '--host-resolver-rules=MAP event.test 127.0.0.1',
      ],
    });
    try {
      const [a, b] = [await browser.newPage(), await browser.newPage()];
      const url = `https://event.test:${ports[1]}/`;
      await programs.start(
        name,
        args,
        () =>
          a.goto(url).then(
            (response) => response?.ok() === true,
            () => false,
          ),
        env,
      );
      await b.goto(url);
      await expect(b.locator('hopcache-badge .pill')).toHaveText('1 nearby', { timeout: 40_000 });
      await b.goto(`${url}hopcache/poster`);
      await expect(b.getByRole('img')).toHaveAccessibleName(`QR code for ${url}`);
    } finally {
      await browser.close();
    }
  });
}

test('systemd takes the unit as it is @long', async ({ programs }) => {
  needs('systemd-analyze', '--version');
  expect(
    await programs.run('systemd-analyze', [
      'verify',
      join(import.meta.dirname, '../deploy/hopcache.service'),
    ]),
  ).not.toContain('hopcache.service');
});

test('SIGHUP reads the certificate again, and the server goes on', async ({ desk }) => {
  test.skip(process.platform === 'win32', 'Windows has no such signal.');
  await desk.write({ 'site/index.html': html('Fair'), 'c.pem': certificate('2049'), 'k.pem': key });
  const site = await desk.start('serve', 'site', '--tls-cert', 'c.pem', '--tls-key', 'k.pem');
  process.kill(site.pid as number, 'SIGHUP');
  await expect.poll(site.said).toContain('Read the certificate c.pem again.');
  expect(await site.kill('SIGTERM')).toBe(0);
});

test("one command serves a schedule's guide, and follows it to an open page", async ({
  desk,
  origin,
  visit,
}) => {
  const sheet = (room: string) => `title,date,start,end,room\nKelp,2030-07-04,10:00,11:00,${room}`;
  let room = 'Hall A';
  const host = await origin((_request, response) => response.end(sheet(room)));
  const site = await desk.start(
    'serve',
    `${host.url}/fair.csv`,
    '--watch',
    '1s',
    '--time-zone',
    'UTC',
    '--title',
    'Fair',
  );
  const a = await visit('a', `${site.url}#/programme`);
  await expect(a.frame.getByRole('main')).toContainText('Hall A');
  room = 'Hall B';
  await expect(a.frame.getByRole('main')).toContainText('Hall B', { timeout: 40_000 });
  expect(site.said()).toMatch(/Moved: Kelp \(was .*10:00 to 11:00, Hall A; now .*Hall B\)/);
});
