import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from '../../src/testing/index.ts';
import { cliPath } from '../../src/testing/server.ts';
import { drill } from '../fixtures/drill.ts';
import { test as base } from '../fixtures/programs.ts';
import { plainHost } from '../fixtures/routes.ts';

const GUIDE = readFileSync(join(import.meta.dirname, '../../docs/guides/frameworks.md'), 'utf8');

/** The guide's section: its files, each named by its first line, and its commands. */
function recipeOf(heading: string) {
  const section = GUIDE.split(/^## /m).find((each) => each.startsWith(`${heading}\n`)) ?? '';
  const files = [...section.matchAll(/```js\n\/\/ (\S+)\n([^]*?)```/g)].map(([, name, text]) => [
    name,
    text,
  ]);
  return {
    files: Object.fromEntries(files),
    commands: /```sh\n([^]*?)```/.exec(section)?.[1] ?? 'false',
  };
}

const test = base.extend<{ follow(heading: string, files: object): Promise<string> }>({
  async follow({ desk, programs }, use) {
    test.setTimeout(300_000);
    const signal = await desk.start('signal');
    const modules = join(desk.folder, 'node_modules');
    // Next follows no link out of its project, so this is a copy.
    await programs.run('cp', ['-a', join(import.meta.dirname, 'generators/node_modules'), modules]);
    symlinkSync(dirname(dirname(dirname(cliPath()))), join(modules, 'hopcache'));
    cpSync(join(import.meta.dirname, 'generators/package.json'), join(desk.folder, 'package.json'));
    await desk.write({
      'hopcache.config.json': JSON.stringify({
        signaling: [signal.url.href],
        budgets: { prefetchBytes: 0 },
      }),
    });
    await use(async (heading, pages) => {
      const { files, commands } = recipeOf(heading);
      await desk.write({ ...pages, ...files });
      const script = commands
        .replaceAll('npx hopcache', `node ${cliPath()}`)
        .replaceAll('npx ', 'node_modules/.bin/');
      return programs.run('sh', ['-ec', script], {
        NEXT_TELEMETRY_DISABLED: '1',
        ASTRO_TELEMETRY_DISABLED: '1',
      });
    });
  },
});

const nextPage = (title: string) =>
  `import Link from 'next/link';\nexport default function Page() { return <main><h1>${title}</h1><Link href="/talks/">Talks</Link></main>; }`;
const astroPage = (title: string) =>
  `---\nimport { ClientRouter } from 'astro:transitions';\n---\n<html><head><title>${title}</title><ClientRouter /></head><body><h1>${title}</h1><a href="/talks/">Talks</a></body></html><style>h1 { color: green }</style>`;
const sveltePage = (title: string) => `<h1>${title}</h1><a href="/talks/">Talks</a>`;

const SITES = {
  Next: {
    out: 'public-site',
    files: {
      'app/layout.js':
        'export default function Layout({ children }) { return <html><body>{children}</body></html>; }',
      'app/page.js': nextPage('Home'),
      'app/talks/page.js': nextPage('All talks'),
    },
  },
  Astro: {
    out: 'public-site',
    files: {
      'src/pages/index.astro': astroPage('Home'),
      'src/pages/talks.astro': astroPage('All talks'),
    },
  },
  SvelteKit: {
    out: 'build',
    files: {
      'src/app.html':
        '<!doctype html><html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>',
      'src/routes/+page.svelte': sveltePage('Home'),
      'src/routes/talks/+page.svelte': sveltePage('All talks'),
    },
  },
};

for (const [name, { out, files }] of Object.entries(SITES)) {
  test(`${name}: the recipe gives a site whose routed pages open offline`, async ({
    desk,
    follow,
    origin,
    visit,
  }) => {
    expect(await follow(name, files)).toContain('Ready for an outage');
    const host = await origin(plainHost(join(desk.folder, out)));
    const proof = await drill(desk, host.url);
    expect(proof).toMatchObject({ status: 0, pages: expect.arrayContaining(['/', '/talks/']) });

    const [a, b] = await Promise.all([visit('a', host.url), visit('b', host.url)]);
    const opened = await a.page.evaluate(() => performance.timeOrigin);
    await a.frame.getByRole('link', { name: 'Talks' }).click();
    await expect(a.frame.getByRole('heading')).toHaveText('All talks');
    expect(await a.frame.evaluate(() => performance.timeOrigin)).toBe(opened);
    await a.waitUntilStored('/talks/');
    await b.waitForNeighbours(a);
    await host.close();
    const tab = await b.newTab('/talks/');
    await expect(tab.frame.getByRole('heading')).toHaveText('All talks');
  });
}

const APP = {
  'index.html':
    '<!doctype html><html><head><title>App</title></head><body><h1>App</h1><script type="module" src="/main.js"></script></body></html>',
  'main.js': 'console.log("app")',
  'public/menu.txt': 'Soup',
};

test('vite-plugin-pwa: the recipe gives one worker that does both jobs', async ({
  desk,
  follow,
  origin,
  visit,
}) => {
  expect(await follow('vite-plugin-pwa', APP)).toContain('Ready for an outage');
  const host = await origin(plainHost(join(desk.folder, 'dist')));
  const [a, b] = await Promise.all([visit('a', host.url), visit('b', host.url)]);
  expect(await a.page.evaluate(() => navigator.serviceWorker.controller?.scriptURL)).toBe(
    `${host.url}/sw.js`,
  );
  await a.read('/menu.txt');
  await b.waitForNeighbours(a);
  await host.close();
  expect(await b.fetch('/menu.txt')).toMatchObject({ text: 'Soup', detail: 'peer' });
  expect(await b.goto('/any/route')).toMatchObject({ status: 200 });
  await b.waitForStatus({ unavailable: null, leader: true });
  await b.waitForNeighbours(a);
});

test('vite-plugin-pwa: with its defaults, the build and the badge say that Hopcache is off', async ({
  desk,
  follow,
  programs,
  origin,
  visit,
}) => {
  await follow('vite-plugin-pwa', APP);
  await desk.write({
    'vite.config.js': recipeOf('vite-plugin-pwa').files['vite.config.js'].replace(
      /VitePWA\([^]*?\}\)/,
      'VitePWA()',
    ),
  });
  expect(await programs.run('node_modules/.bin/vite', ['build'])).toContain(
    'a service worker of its own',
  );
  const a = await visit('a', (await origin(plainHost(join(desk.folder, 'dist')))).url);
  await a.waitForStatus({ unavailable: 'other-worker' });
});
