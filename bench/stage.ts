import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { staticHost } from './static-host.ts';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launch, type Page } from 'puppeteer-core';
import { writeFiles, type Files } from '../src/testing/files.ts';
import { launchOptions } from '../src/testing/launch.ts';
import { cliPath, serveArguments, Server, type ServeOptions } from '../src/testing/server.ts';
import { narrowNetwork } from './narrow-network.ts';
import { SlowLink } from './slow-link.ts';

/** tsx wraps inner functions in `__name`, and some of those are sent to pages. */
export const DEFINE_NAME = 'globalThis.__name = (wrapped) => wrapped';

/** Where a site is reached. */
export interface Host {
  url: URL;
}

export interface Site extends Host {
  pid: number | undefined;
  publish(files: Files): Promise<void>;
  kill(): Promise<unknown>;
}

/**
 * The servers and browsers of one part. A delay that both contestants pay brings their ratio nearer
 * to 1, so this does without the test fixture's proxy and Playwright's network monitoring.
 */
export class Stage {
  readonly #scratch: string;
  readonly #closers: (() => Promise<unknown>)[] = [];

  private constructor(scratch: string) {
    this.#scratch = scratch;
  }

  static async use<T>(work: (stage: Stage) => Promise<T>): Promise<T> {
    const stage = new Stage(await mkdtemp(join(tmpdir(), 'hopcache-bench-')));
    try {
      return await work(stage);
    } finally {
      await Promise.allSettled(stage.#closers.map((close) => close()));
      await rm(stage.#scratch, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  /** A new folder, which goes when the part ends. */
  async folderOf(files: Files = {}): Promise<string> {
    const folder = await mkdtemp(join(this.#scratch, 'files-'));
    await writeFiles(folder, files);
    return folder;
  }

  /** Runs `hopcache` until the part ends. */
  async start(...args: string[]): Promise<Server> {
    const server = await Server.start(args, this.#scratch);
    this.#closers.push(() => server.kill());
    return server;
  }

  /** Serves these files, or this folder. */
  async serve(content: Files | string, options: ServeOptions = {}): Promise<Site> {
    const folder = typeof content === 'string' ? content : await this.folderOf(content);
    const args = serveArguments(folder, join(this.#scratch, 'key'), {
      ttl: 3600,
      frame: 'always',
      ...options,
    });
    const server = await this.start(...args);
    return {
      url: server.url,
      pid: server.pid,
      publish: (more) => writeFiles(folder, more),
      kill: () => server.kill(),
    };
  }

  /** Builds this folder, and serves the output as a plain host does. */
  async host(folder: string, ...flags: string[]): Promise<Site> {
    const out = join(await this.folderOf(), 'public');
    const args = [cliPath(), 'build', folder, '--out', out, '--ttl', '3600', '--new-key', ...flags];
    const build = (): Promise<unknown> =>
      promisify(execFile)(process.execPath, args, { cwd: this.#scratch });
    await build();
    const host = await staticHost(out);
    this.#closers.push(host.kill);
    return {
      ...host,
      pid: undefined,
      publish: (more) => writeFiles(folder, more).then(build).then(),
    };
  }

  async slowLinkTo({ url }: Host): Promise<SlowLink> {
    const link = await SlowLink.open(url);
    this.#closers.push(() => link.close());
    return link;
  }

  /** From now until the part ends, all browsers share a network of this speed. */
  narrowNetwork(bitsPerSecond: number, queueMs: number): void {
    const restore = narrowNetwork(bitsPerSecond, queueMs);
    this.#closers.unshift(async () => restore());
  }

  /** A new browser on that path. Its profile is on disk: a private one stores in memory. */
  async open(host: Host, path: string): Promise<Page> {
    const page = await this.blank();
    await page.goto(new URL(path, host.url).href, { timeout: 0 });
    return page;
  }

  async blank(): Promise<Page> {
    const { executablePath, args = [] } = launchOptions();
    const browser = await launch({
      executablePath,
      // Chromium's sandbox does not start as root, which the private network makes everyone.
      args: [...args, '--no-sandbox'],
      userDataDir: await mkdtemp(join(this.#scratch, 'profile-')),
      networkEnabled: false,
      // One call reads 500 MB through a relay, which can outlast the default three minutes.
      protocolTimeout: 900_000,
    });
    this.#closers.push(() => browser.close());
    const page = await browser.newPage();
    await page.evaluateOnNewDocument(DEFINE_NAME);
    return page;
  }
}
