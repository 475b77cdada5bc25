import type { Notice } from '../../src/browser/bridge/protocol.ts';
import type { Origin } from '../../src/peer/origin/origin.ts';
import type { Catalogues } from '../../src/browser/store/catalogues.ts';
import { concat } from '../../src/content/bytes.ts';
import { MAX_CATALOGUE_BYTES } from '../../src/content/catalogue.ts';
import { OWN_PATHS } from '../../src/content/paths.ts';

/** A visitor who clicks quickly need not ask for the catalogue with every page. */
const RECHECK_MS = 10_000;
const DOUBT_MS = 15_000;

/** Whether the origin really answers. Only its signed bytes count: a captive portal has none. */
export class Uplink {
  /** Undefined until something has been asked of it. */
  isUp: boolean | undefined;
  /** It answers under a new key. The browser may take minutes to let that key's worker take over. */
  hasNewKey = false;
  #checking: Promise<boolean> | undefined;
  #checkedAt = -Infinity;
  #catalogueTag: string | null = null;
  #doubtedAt = -Infinity;
  readonly #onDoubt: () => void;
  readonly #origin: Origin;
  readonly #catalogues: Catalogues;
  readonly #notify: (notice: Notice) => void;

  /** `onDoubt`: the origin answers, but not with this key's catalogue. It may have another worker. */
  constructor(
    origin: Origin,
    catalogues: Catalogues,
    notify: (notice: Notice) => void,
    onDoubt: () => void,
  ) {
    this.#onDoubt = onDoubt;
    this.#origin = origin;
    this.#catalogues = catalogues;
    this.#notify = notify;
  }

  note(up: boolean): void {
    if (up !== this.isUp) this.#notify({ type: 'uplink', up });
    this.isUp = up;
  }

  /** Asks the origin for its catalogue, and takes it up if it is newer. Never rejects. */
  check(): Promise<boolean> {
    return (this.#checking ??= this.#fetchCatalogue()
      .catch(() => false)
      .then((up) => {
        this.#checking = undefined;
        this.#checkedAt = performance.now();
        this.note(up);
        return up;
      }));
  }

  /** For when a change is known of, which an answer already on its way may predate. */
  async checkAnew(): Promise<boolean> {
    await this.#checking;
    return this.check();
  }

  async checkIfDue(): Promise<void> {
    if (performance.now() - this.#checkedAt > RECHECK_MS) await this.check();
  }

  #doubt(): false {
    if (performance.now() - this.#doubtedAt < DOUBT_MS) return false;
    this.#doubtedAt = performance.now();
    this.#onDoubt();
    return false;
  }

  async #fetchCatalogue(): Promise<boolean> {
    const { response, chunks } = await this.#origin.open(OWN_PATHS.catalogue, {
      cache: 'no-cache',
      // A neighbour's failed request can cause this one.
      credentials: 'omit',
    });
    const parts: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of chunks) {
      if ((size += chunk.length) > MAX_CATALOGUE_BYTES) return false;
      parts.push(chunk);
    }
    if (!response.ok) return response.status < 500 && this.#doubt();
    const tag = response.headers.get('etag');
    if (tag !== null && tag === this.#catalogueTag) return true;
    const fault = await this.#catalogues.offer(new TextDecoder().decode(concat(parts)), 0);
    this.hasNewKey = fault === 'bad-signature';
    // A format that is too new for this worker is still the publisher's.
    if (fault && fault !== 'unknown-format') return this.#doubt();
    this.#catalogueTag = tag;
    return true;
  }
}
