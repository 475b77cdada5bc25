import type { LaunchOptions } from '@playwright/test';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** A name for loopback that browsers do not treat as secure, as they do `localhost`. */
export const INSECURE_HOST = 'insecure.test';

const FEATURES_OFF = [
  // Each window would load the address bar's pop-ups as pages of their own, which nobody sees.
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'InitialWebUI',
  'WebUIReloadButton',
  'PreloadTopChromeWebUI',
  // Chromium reads only the last such flag, so these repeat what Playwright turns off.
  'AimEnabled',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
  'ThirdPartyStoragePartitioning',
];

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome-stable', 'google-chrome'];

/** Undefined leaves it to Playwright's own. */
const chromiumOnPath = (): string | undefined =>
  COMMANDS.flatMap((command) =>
    (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, command)),
  ).find((file) => existsSync(file));

/** How to start Chromium for a mesh test: no proxy, and no traffic of its own. */
export function launchOptions(): LaunchOptions {
  return {
    executablePath: process.env.HOPCACHE_CHROMIUM ?? chromiumOnPath(),
    args: [
      '--disable-background-networking',
      `--disable-features=${FEATURES_OFF.join(',')}`,
      '--no-proxy-server',
      `--host-resolver-rules=MAP ${INSECURE_HOST} 127.0.0.1`,
    ],
  };
}
