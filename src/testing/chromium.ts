import type { Browser } from '@playwright/test';
import { launchOptions } from './launch.ts';
import { MachineError } from './room.ts';

/** Beyond the fixture's launch options. A command closes its browsers itself when it is stopped. */
export const LAUNCH = {
  handleSIGINT: false,
  handleSIGTERM: false,
  // So that browsers link on a machine with no network at all.
  args: ['--allow-loopback-in-peer-connection'],
};

/** For a command. Playwright is the user's to install, so nothing imports it before it is needed. */
export async function launchChromium(
  keeps: (flag: string) => boolean = () => true,
): Promise<Browser> {
  const { chromium } = await import('@playwright/test').catch(() => {
    throw new MachineError(
      'Browsers are driven by Playwright. Run `npm install @playwright/test`.',
    );
  });
  const { args = [], ...options } = launchOptions();
  return chromium
    .launch({ ...options, ...LAUNCH, args: [...args, ...LAUNCH.args].filter(keeps) })
    .catch((error: Error) => {
      throw new MachineError(
        `Chromium did not start: ${error.message.split('\n')[0]}. Put it on PATH, set ` +
          'HOPCACHE_CHROMIUM to its file, or run `npx playwright install chromium`.',
      );
    });
}
