import type { Entry } from '../core/document.ts';
import { noticeChannel, type Notice } from '../mesh/bridge-protocol.ts';
import { Catalogues } from '../store/catalogues.ts';
import { Database } from '../store/database.ts';
import { Documents } from '../store/documents.ts';
import type { PublicKey } from '../trust/keys.ts';
import { isSealed, type SealedRecord } from '../trust/seal.ts';

/** The store as a new leader finds it, and the worker's word of every change since. */
export class TermStores {
  readonly documents: Documents;
  readonly catalogues: Catalogues;
  readonly notices: BroadcastChannel;
  entries: Entry[] = [];
  sealed: SealedRecord[] = [];
  readonly #early: Notice[] = [];
  #onNewerCatalogue: (() => void) | undefined;

  constructor(root: URL, site: PublicKey) {
    const database = new Database(root.pathname);
    this.documents = new Documents(database);
    this.catalogues = new Catalogues(database, site, () => this.#onNewerCatalogue?.());
    // Listening starts before the store is read, so that no write of the worker's falls between.
    this.notices = noticeChannel(root);
    this.notices.onmessage = ({ data }) => this.#early.push(data);
  }

  async load(): Promise<void> {
    const [rows] = await Promise.all([this.documents.rows(), this.catalogues.load()]);
    this.entries = rows.map(({ entry }) => entry);
    this.sealed = rows.map(({ record }) => record).filter(isSealed);
    this.documents.sweep().catch(() => undefined);
  }

  listen(onNotice: (notice: Notice) => void, onNewerCatalogue: () => void): void {
    this.#onNewerCatalogue = onNewerCatalogue;
    this.notices.onmessage = ({ data }) => onNotice(data);
    for (const notice of this.#early.splice(0)) onNotice(notice);
  }

  close(): void {
    this.#onNewerCatalogue = undefined;
    this.notices.close();
  }
}
