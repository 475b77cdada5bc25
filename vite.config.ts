import { brotliCompressSync } from 'node:zlib';
import { defineConfig, type Plugin } from 'vitest/config';
import type { EnvironmentOptions } from 'vite';
import { INSTALLED, keepBundledLazy, NEVER_NEEDED, shipResvg } from './scripts/bundled.js';
import { LICENCE_LIST, writeNotices } from './scripts/notices.js';
import { OLDEST, targetOf } from './scripts/oldest-browsers/list.js';

const BUILD_TARGET = targetOf(OLDEST.sharing);

/** What is imported, but a page never runs. */
const UNUSED: Record<string, string> = {
  // simple-peer's logging, and its stream.
  debug: 'export default () => () => {};',
  streamx: "export * from '/src/peer/link/bare-duplex.ts';",
  // Its codes for errors, which nothing reads, bring a CommonJS runtime with them.
  'err-code': 'export default (error) => error;',
  // Its `arr2hex` needs `Uint8Array.toHex`, which came with Chrome 140 and iOS 18.2.
  'uint8-util': "export * from '/src/peer/link/bare-bytes.ts';",
  // Preloading is off, so Vite's wrapper of `import()` has nothing to do.
  '\0vite/preload-helper.js': 'export const __vitePreload = (load) => load();',
};

const OWN_GLOBALS = Object.fromEntries(
  ['setTimeout', 'setInterval', 'clearTimeout', 'clearInterval', 'fetch'].map(
    (name): [string, [string, string]] => [name, ['/src/browser/page/own/globals.ts', name]],
  ),
);

/** A seed runs simple-peer too. */
const isLeftOut = (id: string, environment: string): boolean =>
  Object.hasOwn(UNUSED, id) && (environment === 'client' || /^[a-z]/.test(id));

const leaveOutUnused: Plugin = {
  name: 'leave-out-unused',
  enforce: 'pre',
  applyToEnvironment: ({ name, config }) =>
    name === 'client' || (name === 'ssr' && config.command === 'build'),
  resolveId(id) {
    return isLeftOut(id, this.environment.name) ? `\0unused:${id}` : null;
  },
  load: (id) => (id.startsWith('\0unused:') ? UNUSED[id.slice('\0unused:'.length)] : null),
  // The messages of that logging.
  transform: (code, id) =>
    id.includes('/simple-peer/') ? code.replaceAll('this._debug(', 'false && this._debug(') : null,
};

/** So that `serve` need not compress the page's chunks each time that it starts. */
const precompress: Plugin = {
  name: 'precompress',
  applyToEnvironment: ({ name }) => name === 'client',
  async writeBundle({ dir }, bundle) {
    for (const file of Object.values(bundle)) {
      if (file.type === 'chunk' && !file.isEntry)
        await this.fs.writeFile(`${dir}/${file.fileName}.br`, brotliCompressSync(file.code));
    }
  },
};

/**
 * This code keeps no state in modules or globals, so its test files share a process. That spares
 * each the loading and the warming up, which is half of their time. They cannot use `vi.mock`.
 */
const PURE_TESTS = [
  'src/{core,schemes,content}/**/*.test.ts',
  'src/research/{sim,lab}/**/*.test.ts',
  'reproduce/**/*.test.ts',
];

const workerBuild = (folder: string, isLive: boolean): EnvironmentOptions => ({
  consumer: 'client',
  define: { 'process.env.NODE_ENV': '"production"', IS_FOR_LIVE_SITES: String(isLive) },
  build: {
    outDir: `dist/${folder}`,
    target: BUILD_TARGET,
    rolldownOptions: {
      input: 'sw/main.ts',
      output: { format: 'iife', entryFileNames: 'worker.js' },
    },
  },
});

const TOOLS = ['status', 'desk', 'rehearsal'];

/** Each of Hopcache's own pages has one script, which no visitor's page loads. */
const toolBuild = (name: string): EnvironmentOptions => ({
  consumer: 'client',
  build: {
    outDir: `dist/${name}`,
    target: BUILD_TARGET,
    rolldownOptions: {
      input: `src/browser/tools/${name}/main.ts`,
      output: { format: 'iife', entryFileNames: 'tool.js' },
    },
  },
});

/** What a page loads, the service worker, the simulator, Node's command, the guide's app and the demo. */
export default defineConfig({
  publicDir: false,
  base: './',
  logLevel: 'warn',
  plugins: [leaveOutUnused, precompress, shipResvg, keepBundledLazy],
  build: { license: { fileName: LICENCE_LIST } },
  builder: {
    async buildApp(builder) {
      const names = [
        'client',
        'worker',
        'liveWorker',
        'verifier',
        'library',
        'sim',
        'ssr',
        'guide',
        'agent',
        'lab',
        ...TOOLS,
      ];
      const environments = names.map((name) => builder.environments[name]);
      for (const environment of environments) await builder.build(environment);
      const folders = environments.map(({ config }) => config.build.outDir);
      writeNotices(builder.config.root, folders);
    },
  },
  environments: {
    client: {
      build: {
        outDir: 'dist/page',
        target: BUILD_TARGET,
        manifest: 'manifest.json',
        modulePreload: false,
        rolldownOptions: {
          input: { page: 'src/browser/page/main.ts' },
          transform: { inject: OWN_GLOBALS },
          preserveEntrySignatures: 'allow-extension',
          output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
        },
      },
    },
    ...Object.fromEntries(TOOLS.map((name) => [name, toolBuild(name)])),
    worker: workerBuild('worker', false),
    liveWorker: workerBuild('live-worker', true),
    // Only a worker whose WebCrypto has no Ed25519 loads this.
    verifier: {
      consumer: 'client',
      build: {
        outDir: 'dist/verifier',
        target: BUILD_TARGET,
        rolldownOptions: {
          input: 'sw/verifier/script.ts',
          output: { format: 'iife', entryFileNames: 'verifier.js' },
        },
      },
    },
    // What a site's own bundler takes in. Workbox goes with it, so that it loads anywhere as it is.
    library: {
      consumer: 'client',
      define: { 'process.env.NODE_ENV': '"production"' },
      build: {
        outDir: 'dist/library',
        target: BUILD_TARGET,
        minify: false,
        rolldownOptions: {
          input: { index: 'src/index.ts', sw: 'sw/public.ts' },
          preserveEntrySignatures: 'strict',
          output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
        },
      },
    },
    // One module with no imports, so that Node and a web worker load it as it is.
    sim: {
      consumer: 'client',
      build: {
        outDir: 'dist/sim',
        target: BUILD_TARGET,
        minify: false,
        rolldownOptions: {
          input: 'src/research/sim/public.ts',
          preserveEntrySignatures: 'strict',
          output: { entryFileNames: 'sim.js' },
        },
      },
    },
    guide: {
      consumer: 'client',
      build: {
        outDir: 'dist/guide',
        target: targetOf(OLDEST.guide),
        manifest: 'manifest.json',
        modulePreload: false,
        assetsDir: '',
        rolldownOptions: { input: 'src/guide/app/main.ts' },
      },
    },
    // A classic script, so that it runs before any of the guide's or Hopcache's.
    agent: {
      consumer: 'client',
      build: {
        outDir: 'dist/agent',
        target: BUILD_TARGET,
        rolldownOptions: {
          input: 'src/research/demo/agent/main.ts',
          output: { format: 'iife', entryFileNames: 'agent.js' },
        },
      },
    },
    lab: {
      consumer: 'client',
      build: {
        outDir: 'dist/lab',
        target: BUILD_TARGET,
        modulePreload: false,
        rolldownOptions: {
          input: {
            stage: 'src/research/demo/stage/main.ts',
            lab: 'src/research/lab/main.ts',
            worker: 'src/research/lab/worker/main.ts',
            offline: 'src/research/lab/offline.ts',
          },
          output: {
            entryFileNames: '[name].js',
            chunkFileNames: '[name]-[hash].js',
            assetFileNames: '[name][extname]',
          },
        },
      },
    },
    ssr: {
      // Users install what every server needs. What one command needs goes into that one's chunk.
      resolve: process.env.VITEST ? {} : { noExternal: true, external: INSTALLED },
      build: {
        outDir: 'dist/node',
        target: 'node20',
        emitAssets: true,
        rolldownOptions: {
          external: NEVER_NEEDED,
          input: {
            cli: 'src/cli/main.ts',
            server: 'src/server.ts',
            vite: 'src/server/vite.ts',
            testing: 'src/testing/index.ts',
            'sim-thread': 'src/research/batch/sim-thread.ts',
          },
          output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
        },
      },
    },
  },
  test: {
    projects: [
      { extends: true, test: { name: 'pure', include: PURE_TESTS, isolate: false } },
      {
        extends: true,
        test: {
          name: 'isolated',
          include: ['{src,sw,signaling,scripts,formats}/**/*.test.ts'],
          exclude: PURE_TESTS,
        },
      },
    ],
    // The default leaves one of two cores idle. The time limit only catches a hang.
    maxWorkers: '100%',
    testTimeout: 30_000,
  },
});
