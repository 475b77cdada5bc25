import { build } from './build.js';
import { main, npm } from './run.js';

// npm runs this before it packs a checkout, or installs one from a Git URL. It also runs it for `npx`
// in a checkout, which needs no types, and after `npm ci`, which each script follows with its own build.
await main(async () => {
  const command = process.env.npm_command;
  if (command !== 'ci') await build();
  if (command === 'ci' || command === 'exec') return 0;
  return npm(['run', '--silent', 'build:types']);
});
