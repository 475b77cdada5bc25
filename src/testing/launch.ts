import type { LaunchOptions } from '@playwright/test';

/** A name for loopback that browsers do not treat as secure, as they do `localhost`. */
export const INSECURE_HOST = 'insecure.test';

/** How to start Chromium for a mesh test: no proxy, and no traffic of its own. */
export function launchOptions(): LaunchOptions {
  return {
    executablePath: process.env.HOPCACHE_CHROMIUM,
    args: [
      '--disable-background-networking',
      '--no-proxy-server',
      `--host-resolver-rules=MAP ${INSECURE_HOST} 127.0.0.1`,
    ],
  };
}
