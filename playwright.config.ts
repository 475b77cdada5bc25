import { defineConfig } from '@playwright/test';
import { launchOptions } from './src/testing/launch.ts';

if (process.platform === 'linux' && !process.env.HOPCACHE_NETWORK) {
  throw new Error(
    'Use `npm run test:e2e -- <arguments>`: it builds, and keeps WebRTC in a private network. ' +
      "To run Playwright directly on this machine's own network, set HOPCACHE_NETWORK=host.",
  );
}

export default defineConfig({
  testDir: 'e2e',
  testIgnore: process.env.HOPCACHE_FRAMEWORKS ? [] : ['e2e/frameworks/**'],
  outputDir: process.env.HOPCACHE_OUTPUT ?? 'test-results/direct',
  fullyParallel: true,
  // One test keeps several browsers busy, so more workers only add contention.
  workers: 2,
  // A test that passes at the second try has found a bug.
  retries: 0,
  forbidOnly: Boolean(process.env.CI),
  timeout: 90_000,
  expect: { timeout: 15_000 },
  reporter: 'list',
  use: { launchOptions: launchOptions() },
});
