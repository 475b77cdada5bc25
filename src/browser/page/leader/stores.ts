import type { Entry } from '../../../core/document.ts';
import { noticeChannel, type Notice } from '../../bridge/protocol.ts';
import { Catalogues } from '../../store/catalogues.ts';
import { Database, type DocumentRow } from '../../store/database.ts';
import { Documents } from '../../store/documents.ts';
import type { PublicKey } from '../../../content/keys.ts';
import { tellWorker } from '../api/registration.ts';

/** Time for a deletion or an upgrade to finish. */
const RECOUNT_MS = 1000;
/** Time for what has arrived to be written, and for the rest of a release to follow. */
const SETTLE_MS = 500;

/** The store as a new leader finds it, and the worker's word of every change since. */
export class LeaderStores {
  readonly documents: Documents;
  readonly catalogues: Catalogues;
  readonly notices: BroadcastChannel;
  rows: DocumentRow[] = [];
  readonly #database: Database;
  #recount: ReturnType<typeof setTimeout> | undefined;
  #settle: ReturnType<typeof setTimeout> | undefined;
  readonly #early: Notice[] = [];

  constructor(root: URL, site: PublicKey) {
    const database = (this.#database = new Database(root.pathname));
    this.documents = new Documents(database);
    this.catalogues = new Catalogues(database, site);
    // Listening starts before the store is read, so that no write of the worker's falls between.
    this.notices = noticeChannel(root);
    this.notices.onmessage = ({ data }) => this.#early.push(data);
  }

  async load(): Promise<void> {
    [this.rows] = await Promise.all([this.documents.rows(), this.catalogues.load()]);
    this.documents.sweep().catch(() => undefined);
  }

  /** `indexed` is what the terminal takes to be stored. What the browser clears away is told as `invalid`. */
  listen(onNotice: (notice: Notice) => void, indexed: () => Iterable<Entry>): void {
    const recount = async (entries: Entry[]): Promise<void> => {
      const paths = new Set(await this.documents.paths());
      for (const { key, version } of entries)
        if (!paths.has(key)) onNotice({ type: 'invalid', key, version });
      await this.catalogues.restore();
    };
    this.#database.onLost = () => {
      const entries = [...indexed()];
      clearTimeout(this.#recount);
      this.#recount = setTimeout(() => void recount(entries).catch(() => undefined), RECOUNT_MS);
    };
    // The peer has its own index by now.
    this.rows = [];
    this.notices.onmessage = ({ data }) => onNotice(data);
    for (const notice of this.#early.splice(0)) onNotice(notice);
  }

  /** Has the worker let go of the superseded copies that are no longer needed, or do not fit. */
  settleSoon(roomBytes: () => number): void {
    if (this.#settle !== undefined || this.catalogues.superseded.rows.size === 0) return;
    this.#settle = setTimeout(() => {
      this.#settle = undefined;
      tellWorker({ hopcache: 'settle', roomBytes: roomBytes() });
      // What the worker deleted last time ends this.
      this.catalogues.load().catch(() => undefined);
    }, SETTLE_MS);
  }

  close(): void {
    clearTimeout(this.#settle);
    this.#database.onLost = undefined;
    clearTimeout(this.#recount);
    this.notices.close();
  }
}
