import { cpSync, existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../signaling/test-redis.ts';
import { expect } from '../src/testing/index.ts';
import { drill } from './fixtures/drill.ts';
import { answers, test, works, type Programs } from './fixtures/programs.ts';
import { STEADY, type Desk } from './fixtures/routes.ts';

const WORDPRESS = '/usr/share/wordpress';
test.skip(
  !process.env.CI &&
    !(existsSync(WORDPRESS) && works('mariadbd', '--version') && works('php', '--ri', 'simplexml')),
  'wordpress, php-cli, php-xml and mariadb-server are not all installed.',
);

/** Debian's WordPress, with a database of its own, on PHP's own server. It knows itself by that address. */
async function wordpress(desk: Desk, programs: Programs) {
  const [data, socket, site] = ['data', 'db.sock', 'wp'].map((name) => join(desk.folder, name));
  const database = [
    '--no-defaults',
    `--datadir=${data}`,
    `--user=${userInfo().username}`,
    '--innodb-log-file-size=8M',
  ];
  await programs.run('mariadb-install-db', database);
  await programs.start(
    'mariadbd',
    [...database, `--socket=${socket}`, '--skip-networking', '--skip-grant-tables'],
    () =>
      works(
        'mariadb',
        '--no-defaults',
        `--socket=${socket}`,
        '-e',
        'create database if not exists wp',
      ),
  );
  // Debian's links lead to its other packages, and to settings that only the web server may read.
  await programs.run('sh', [
    '-c',
    `cp -rL ${WORDPRESS} wp 2>/dev/null; rm -f wp/.htaccess wp/wp-config.php`,
  ]);
  cpSync('/var/lib/wordpress/wp-content/themes', join(site, 'wp-content/themes'), {
    recursive: true,
    dereference: true,
  });
  const address = `127.0.0.1:${await freePort()}`;
  const constants = {
    DB_NAME: 'wp',
    DB_USER: 'root',
    DB_PASSWORD: '',
    DB_HOST: `localhost:${socket}`,
    WP_HOME: `http://${address}`,
    WP_SITEURL: `http://${address}`,
    DISABLE_WP_CRON: true,
    WP_HTTP_BLOCK_EXTERNAL: true,
  };
  await desk.write({
    'wp/wp-config.php': `<?php ${Object.entries(constants)
      .map(([name, value]) => `define('${name}', ${JSON.stringify(value)});`)
      .join('\n')}
      $table_prefix = 'wp_'; defined('ABSPATH') || define('ABSPATH', __DIR__ . '/'); require_once ABSPATH . 'wp-settings.php';`,
    'install.php': `<?php define('WP_INSTALLING', true); function wp_new_blog_notification() {}
      require 'wp/wp-load.php'; require 'wp/wp-admin/includes/upgrade.php';
      wp_install('Harbour fair', 'editor', 'editor@example.test', true, '', 'a long password');
      update_option('show_avatars', 0);
      $wp_rewrite->set_permalink_structure('/%postname%/'); delete_option('rewrite_rules');
      foreach (['Keynote' => 'publish', 'Budget' => 'private'] as $title => $status)
        wp_insert_post(['post_title' => $title, 'post_content' => "$title in Hall A", 'post_status' => $status, 'post_author' => 1]);`,
    'router.php': `<?php $file = __DIR__ . '/wp' . parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH);
      if (is_file($file) || is_file("$file/index.php")) return false;
      $_SERVER['SCRIPT_NAME'] = $_SERVER['PHP_SELF'] = '/index.php'; unset($_SERVER['PATH_INFO']); require 'wp/index.php';`,
  });
  await programs.run('php', ['install.php']);
  const url = `http://${address}`;
  const stop = await programs.start(
    'php',
    ['-S', address, '-t', 'wp', 'router.php'],
    answers(url),
    { PHP_CLI_SERVER_WORKERS: '3' },
  );
  return { url, stop };
}

test("WordPress: an editor works through the proxy, and a private post stays the editor's @long", async ({
  desk,
  programs,
  visit,
}) => {
  test.setTimeout(300_000);
  const site = await wordpress(desk, programs);
  const gateway = await desk.start('serve', site.url, '--preset', 'wordpress', ...STEADY);
  const listed = async () =>
    (
      await (await fetch(new URL('hopcache/catalogue.json', gateway.url))).json()
    ).content.records.map(({ path }) => path);
  await expect
    .poll(listed, { timeout: 90_000 })
    .toEqual(expect.arrayContaining(['/keynote/', '/sample-page/', '/author/editor/']));
  const proof = await drill(desk, gateway.url.href);
  expect(proof.findings.filter(({ level }) => level === 'fault')).toEqual([]);
  expect(proof.drill.pages).toContainEqual(
    expect.objectContaining({ path: '/keynote/', source: 'peer' }),
  );

  const [editor, guest] = await Promise.all([
    visit('editor', gateway.url),
    visit('guest', gateway.url),
  ]);
  await editor.page.goto(new URL('wp-login.php?redirect_to=/', gateway.url).href);
  // The page moves the focus by itself, a moment after it has loaded.
  await expect(editor.frame.locator('#user_login')).toBeFocused();
  await editor.frame.locator('#user_login').fill('editor');
  await editor.frame.locator('#user_pass').fill('a long password');
  await editor.frame.locator('#wp-submit').click();
  await expect(editor.page).toHaveURL(gateway.url.href);
  await editor.goto('/');
  await editor.waitForNeighbours(guest);
  await editor.follow('Private: Budget');
  await expect(editor.frame.getByText('Budget in Hall A')).toBeVisible();
  await editor.follow('Sample Page');
  await expect(editor.frame.locator('#wpadminbar')).toBeVisible();
  await guest.follow('Keynote');
  await Promise.all([editor.waitUntilStored('/sample-page/'), guest.waitUntilStored('/keynote/')]);
  expect((await listed()).join()).not.toMatch(/budget|wp-admin|wp-login/);

  await desk.run(['build', site.url, '--preset', 'wordpress', '--out', 'static']);
  await Promise.all([gateway.kill(), site.stop()]);
  expect(await guest.follow('Sample Page')).toMatchObject({ status: 200, detail: 'peer' });
  await expect(guest.frame.locator('#wpadminbar')).toHaveCount(0);
  expect((await editor.fetch('/')).text).toMatch(/^(?![^]*Budget)[^]*Keynote/);
  expect(await guest.fetch('/budget/')).toMatchObject({ status: 504 });

  const copy = await drill(desk, 'static');
  expect(copy.drill.pages.filter(({ verdict }) => verdict !== 'whole')).toEqual([]);
  expect(copy.pages).toContain('/keynote/');
});
