import { defineConfig, type Plugin } from 'vitest/config';

/** What simple-peer imports but never runs for us: its logging, and its stream's text mode. */
const UNUSED: Record<string, string> = {
  debug: 'export default () => () => {};',
  'text-decoder': 'export {};',
};

const leaveOutUnused: Plugin = {
  name: 'leave-out-unused',
  enforce: 'pre',
  applyToEnvironment: ({ name }) => name === 'client',
  resolveId: (id) => (Object.hasOwn(UNUSED, id) ? `\0unused:${id}` : null),
  load: (id) => (id.startsWith('\0unused:') ? UNUSED[id.slice('\0unused:'.length)] : null),
};

/** Three builds: what a page loads, the service worker, and the Node command with its library. */
export default defineConfig({
  publicDir: false,
  base: './',
  logLevel: 'warn',
  plugins: [leaveOutUnused],
  builder: {
    async buildApp(builder) {
      for (const name of ['client', 'worker', 'ssr']) {
        await builder.build(builder.environments[name]);
      }
    },
  },
  environments: {
    client: {
      build: {
        outDir: 'dist/page',
        target: 'es2022',
        manifest: 'manifest.json',
        modulePreload: false,
        rolldownOptions: {
          input: { page: 'src/page/main.ts' },
          preserveEntrySignatures: 'allow-extension',
          output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
        },
      },
    },
    worker: {
      consumer: 'client',
      define: { 'process.env.NODE_ENV': '"production"' },
      build: {
        outDir: 'dist/worker',
        target: 'es2022',
        rolldownOptions: {
          input: 'sw/main.ts',
          output: { format: 'iife', entryFileNames: 'worker.js' },
        },
      },
    },
    ssr: {
      build: {
        outDir: 'dist/node',
        target: 'node20',
        rolldownOptions: {
          input: { cli: 'src/cli/main.ts', server: 'src/gateway/index.ts' },
          output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
        },
      },
    },
  },
  test: { include: ['{src,sw,signaling,scripts}/**/*.test.ts'] },
});
