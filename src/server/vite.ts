import { readdir } from 'node:fs/promises';
import type { Server } from 'node:http';
import { resolve } from 'node:path';
import type { Plugin, ResolvedConfig } from 'vite';
import { createSignaling } from '../../signaling/server.ts';
import { OWN_PATHS } from '../content/paths.ts';
import { build } from './build/index.ts';
import { shortCheck } from './check/text.ts';
import { configIn, overConfig } from './config/config-file.ts';
import { GatewayError } from './failure.ts';
import { DEFAULT_KEY_PATH, KEY_VARIABLE, newKeyNotice } from './keys/key-file.ts';
import { OWN_SIGNALING, type SiteOptions } from './config/site-options.ts';
import { describeUses } from './publish/third-party.ts';

export interface HopcacheOptions extends SiteOptions {
  /** From Vite's root. The key is made there if there is none, unless `HOPCACHE_KEY` is set. */
  keyPath?: string;
  /** From Vite's root: the finished site, if a framework writes it elsewhere than Vite's `outDir`. */
  folder?: string;
}

/** Undefined for a relative base. With assets on another host, the pages are at this one's root. */
function baseOf({ base }: ResolvedConfig): string | undefined {
  if (/^(https?:)?\/\//.test(base)) return '/';
  return base.startsWith('/') ? base : undefined;
}

/** SvelteKit's adapter writes the site, once the server's build has ended. */
const isSvelteKit = ({ plugins }: ResolvedConfig): boolean =>
  plugins.some(({ name }) => name.startsWith('vite-plugin-sveltekit'));

/** Signs what `vite build` writes, and adds signalling to `vite preview`. It leaves `vite dev` alone. */
export function hopcache(options: HopcacheOptions = {}): Plugin {
  let config: ResolvedConfig;
  let pages: string[] | undefined;

  async function sign(folder: string, isSinglePage: boolean): Promise<void> {
    const { root, logger } = config;
    const given = overConfig(configIn(root), options);
    const base = baseOf(config);
    const names = await readdir(folder, { recursive: !isSvelteKit(config) }).catch(() => []);
    if (!names.some((name) => /\.html?$/.test(name))) {
      const cause = `There is no page in ${folder} to give Hopcache's script to.`;
      if (isSvelteKit(config))
        throw new GatewayError(
          'folder',
          `${cause} Use adapter-static, and name its pages with the "folder" option.`,
        );
      logger.warn(
        `hopcache: ${cause} If your framework writes pages later, run "hopcache build" on those.`,
      );
    }
    const { files } = await build({
      signaling: [OWN_SIGNALING],
      ...(isSinglePage && { frame: false, ...(base !== undefined && { fallback: '/' }) }),
      ...given,
      folder,
      out: folder,
      isInPlace: true,
      base,
      keyPath: resolve(root, given.keyPath ?? DEFAULT_KEY_PATH),
      key: given.keyPath === undefined ? process.env[KEY_VARIABLE] : undefined,
      onThirdParty: (uses) =>
        describeUses(uses).forEach((line) => logger.info(`hopcache: ${line}`)),
      onNewKey: (path) => logger.warn(`hopcache: ${newKeyNotice(path)}`),
      onWarning: (message) => logger.warn(`hopcache: ${message}`),
    });
    logger.info(`hopcache: signed the site, ${files} files in all.`);
    const { faults, summary } = await shortCheck({ ...given, site: folder });
    for (const line of faults) logger.warn(`hopcache: ${line}`);
    if (summary) logger.info(`hopcache: ${summary}`);
  }

  return {
    name: 'hopcache',
    enforce: 'post',
    configResolved: (resolved) => void (config = resolved),
    writeBundle(_output, bundle) {
      // Vite 5 has no environments.
      const isForServer = this.environment
        ? this.environment.config.consumer === 'server'
        : Boolean(config.build.ssr);
      if (isForServer === isSvelteKit(config))
        pages = Object.keys(bundle).filter((name) => name.endsWith('.html'));
    },
    // Last of all, so that what other plugins write is signed too.
    closeBundle: {
      order: 'post',
      sequential: true,
      async handler() {
        const written = pages;
        pages = undefined;
        const { outDir } = (this.environment?.config ?? config).build;
        const isSinglePage = config.appType === 'spa' && written?.join() === 'index.html';
        const folder = options.folder ?? (isSvelteKit(config) ? 'build' : outDir);
        if (written) await sign(resolve(config.root, folder), isSinglePage);
      },
    },
    configurePreviewServer({ httpServer }) {
      const signaling = createSignaling({ path: `${baseOf(config) ?? '/'}${OWN_PATHS.signaling}` });
      signaling.attach(httpServer as Server);
      httpServer.once('close', () => signaling.close());
    },
  };
}

export default hopcache;
