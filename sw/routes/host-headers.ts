import { cacheNamesOf } from '../../src/browser/store/wipe.ts';
import type { Origin } from '../../src/peer/origin/origin.ts';
import { delay } from '../delay.ts';
import type { KeepAlive } from '../sources/source.ts';
import type { Uplink } from '../sources/uplink.ts';

const SECURITY =
  /^(content-security-policy(-report-only)?|cross-origin-.*|origin-agent-cluster|(document|feature|permissions|referrer)-policy|reporting-endpoints|x-frame-options)$/;
/** The name that they are kept under. */
const ENTRY = 'hopcache/host-headers';
const MAX_PATHS = 200;
/** A page that is ready waits this long for headers that the host has not yet given. */
const PATIENCE_MS = 1000;
const RELEARN_MS = 10 * 60_000;

type Fields = [name: string, value: string][];
interface Learned {
  fields: Fields;
  /** A policy may name the hashes of that version's scripts. */
  version: string;
  at: number;
}

/** One page's hashes and nonces would block the scripts of another. */
const loosened = (fields: Fields): Fields =>
  fields.map(([name, value]) => [
    name,
    value.replace(/[^;,]+/g, (rule) =>
      /'(sha\d+|nonce)-/.test(rule)
        ? `${rule.replace(/\s*'((sha\d+|nonce)-[^']*|strict-dynamic)'/g, '')} 'self' 'unsafe-inline'`
        : rule,
    ),
  ]);

function sharedFolders(path: string, other: string): number {
  const theirs = other.split('/');
  const at = path.split('/').findIndex((name, depth) => name !== theirs[depth]);
  return at < 0 ? Infinity : at;
}

/**
 * The security headers that a static host adds, which no signed record can know. Each browser learns
 * them from the host itself, and never from a peer.
 */
export class HostHeaders {
  #learned: Promise<Map<string, Learned>> | undefined;
  readonly #root: URL;
  readonly #origin: Origin;
  readonly #uplink: Uplink;

  constructor(root: URL, origin: Origin, uplink: Uplink) {
    this.#root = root;
    this.#origin = origin;
    this.#uplink = uplink;
  }

  /** Starts to find those of a page. The result puts them on its response. Neither rejects. */
  prepare(url: URL, version: string, keepAlive: KeepAlive): (page: Response) => Promise<void> {
    const learning = this.learn(url, version);
    keepAlive(learning);
    return async ({ headers }) => {
      const learned = await this.#load();
      const exact = (): Fields | undefined =>
        learned.get(url.pathname)?.version === version
          ? learned.get(url.pathname)?.fields
          : undefined;
      if (!exact() && !this.#uplink.isDown) await Promise.race([learning, delay(PATIENCE_MS)]);
      // With the host out of reach, the nearest page that is known stands for this one.
      const [nearest] = [...learned].sort(
        ([a], [b]) =>
          sharedFolders(url.pathname, b) - sharedFolders(url.pathname, a) || a.length - b.length,
      );
      for (const [name, value] of exact() ?? loosened(nearest?.[1].fields ?? []))
        headers.set(name, value);
    };
  }

  /** Never rejects. */
  async learn(url: URL, version: string): Promise<void> {
    const learned = await this.#load();
    const known = learned.get(url.pathname);
    const isRecent = known?.version === version && Math.abs(Date.now() - known.at) < RELEARN_MS;
    if (isRecent || this.#uplink.isDown) return;
    try {
      const ask = async (method: string): Promise<Response> =>
        (
          await this.#origin.openDocument(url.pathname, {
            method,
            cache: 'no-store',
            credentials: 'omit',
          })
        ).response;
      let response = await ask('HEAD');
      if ([405, 501].includes(response.status)) response = await ask('GET');
      void response.body?.cancel().catch(() => undefined);
      const fields: Fields = [];
      response.headers.forEach((value, name) => SECURITY.test(name) && fields.push([name, value]));
      // A portal's page has none, and must not take away those that are known.
      const hasLost = known !== undefined && fields.length < known.fields.length;
      if (!response.ok || (hasLost && !(await this.#uplink.check()))) return;
      learned.delete(url.pathname);
      learned.set(url.pathname, { fields, version, at: Date.now() });
      for (const path of [...learned.keys()].slice(0, -MAX_PATHS)) learned.delete(path);
      await (
        await this.#cache()
      ).put(new URL(ENTRY, this.#root), new Response(JSON.stringify([...learned])));
    } catch {
      // The next visit to the page asks again.
    }
  }

  #load(): Promise<Map<string, Learned>> {
    return (this.#learned ??= this.#cache()
      .then((cache) => cache.match(new URL(ENTRY, this.#root)))
      .then(async (kept) => new Map<string, Learned>(await kept?.json()))
      .catch(() => new Map()));
  }

  #cache(): Promise<Cache> {
    return caches.open(cacheNamesOf(this.#root).visitor);
  }
}
