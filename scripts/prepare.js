import { main, npm } from './run.js';

// npm runs this before it packs a checkout, or installs one from a Git URL. It also runs it after
// `npm ci`, which `npm start` and `npm test` follow with a build of their own.
await main(async () => (process.env.npm_command === 'ci' ? 0 : npm(['run', '--silent', 'build'])));
