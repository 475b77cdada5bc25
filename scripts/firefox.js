import { findBrowser } from './find-browser.js';
import { installDebianPackage } from './install.js';
import { progress } from './run.js';

/** Where its installers put it, on systems that leave it off PATH. */
const INSTALLED = [
  '/Applications/Firefox.app/Contents/MacOS/firefox',
  'C:\\Program Files\\Mozilla Firefox\\firefox.exe',
];

export const findFirefox = (env) =>
  findBrowser(env, 'HOPCACHE_FIREFOX', ['firefox-esr', 'firefox'], INSTALLED);

/** Only one test needs it, so the lack of it stops no other. That test is skipped, except in CI. */
export async function findOrInstallFirefox() {
  const find = () => findFirefox(process.env);
  const found = find() ?? ((await installDebianPackage('firefox-esr')) ? find() : undefined);
  if (!found) {
    progress(
      'no Firefox was found, and none could be installed, so its test cannot run. Install ' +
        'Firefox, and put it on PATH or set HOPCACHE_FIREFOX to its file.',
    );
  }
  return found;
}
