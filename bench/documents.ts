import { html, noise, sha256 } from '../e2e/fixtures/files.ts';
import { prose } from '../e2e/fixtures/traffic.ts';
import type { Files } from '../src/testing/files.ts';
import { checkSource, timeLoads, type Contestant } from './contestant.ts';

export const SMALL_BYTES = 10 * 1024;
export const LARGE_BYTES = 32 * 2 ** 20;

/** Documents, and the check that a contestant loaded them rightly. */
export class Documents {
  readonly files: Files = { 'index.html': html('Benchmark') };
  readonly #digests = new Map<string, string>();

  get paths(): string[] {
    return [...this.#digests.keys()];
  }

  /** Of incompressible bytes. Returns their paths. */
  add(count: number, bytes: number): string[] {
    return Array.from({ length: count }, () => this.#put('bin', (path) => noise(bytes, path)));
  }

  /** The extension decides their type. */
  addProse(count: number, bytes: number, extension: string): string[] {
    return Array.from({ length: count }, () => this.#put(extension, (path) => prose(bytes, path)));
  }

  /** The mean time of loading each in turn. Throws for wrong bytes or a wrong source. */
  async time(contestant: Contestant, paths: string[], untilStored = false): Promise<number> {
    const { meanMs, loaded } = await contestant.frame.evaluate(timeLoads, paths, untilStored);
    for (const each of loaded) {
      if (each.sha256 !== this.#digests.get(each.path)) {
        throw new Error(`${contestant.name} gave the wrong bytes for ${each.path}.`);
      }
      checkSource(contestant, each);
    }
    return meanMs;
  }

  #put(extension: string, bodyOf: (path: string) => string | Buffer): string {
    const path = `/documents/${this.#digests.size}.${extension}`;
    const body = bodyOf(path);
    this.files[path] = body;
    this.#digests.set(path, sha256(body));
    return path;
  }
}
