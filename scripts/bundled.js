import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const manifest = require('../package.json');

/** What a user has beside Hopcache. Whatever else the Node code imports is bundled into it. */
export const INSTALLED = Object.keys({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
  ...manifest.peerDependencies,
});

/** Native extras that linkedom and the Redis client ask for, and do without. */
export const NEVER_NEEDED = ['canvas', '@node-rs/xxhash'];

const RESVG_WASM = '@resvg/resvg-wasm/index_bg.wasm';

/** The guide's renderer finds resvg's WebAssembly in its package. Once bundled, that is a sibling. */
export const shipResvg = {
  name: 'ship-resvg',
  apply: 'build',
  transform: {
    filter: { id: /\/src\/guide\//, code: RESVG_WASM },
    handler(code) {
      const source = readFileSync(require.resolve(RESVG_WASM));
      this.emitFile({ type: 'asset', fileName: 'resvg.wasm', source });
      return code.replace(RESVG_WASM, './resvg.wasm');
    },
  },
};

/** Fails the build if every command, `serve` and `build` included, would load a bundled package. */
export const keepBundledLazy = {
  name: 'keep-bundled-lazy',
  applyToEnvironment: ({ name }) => name === 'ssr',
  generateBundle(_options, bundle) {
    const eager = new Set(Object.values(bundle).filter(({ isEntry }) => isEntry));
    for (const { fileName, imports, moduleIds } of eager) {
      for (const name of imports) if (bundle[name]) eager.add(bundle[name]);
      const stray = moduleIds.find((id) => id.includes('/node_modules/'));
      if (!stray) continue;
      this.error(
        `${fileName} always loads, and holds ${stray}. Reach that through import(), or move its ` +
          'package to "dependencies".',
      );
    }
  },
};
