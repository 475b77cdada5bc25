import type { TerminalConfig } from '../../../core/terminal/boundary.ts';
import type { TerminalId } from '../../../core/terminal/packet.ts';
import type { CacheView } from '../../../core/terminal/scheme.ts';
import type { Bytes } from '../../../content/bytes.ts';
import type { DocumentRecord } from '../../../content/record.ts';
import type { Body } from '../body.ts';
import type { Holdings, Store } from '../holdings.ts';
import type { IncomingPayload } from '../../link/inbox.ts';
import type { Link } from '../../link/link.ts';
import { Download } from './download.ts';
import type { Reach } from './holders.ts';
import { readMessage, type Route } from './messages.ts';
import { Pulls } from './pulls.ts';
import { Scouts } from './scouts.ts';
import { Uploads } from './uploads.ts';

export interface TransfersOwner {
  links: ReadonlyMap<TerminalId, Link>;
  cache: CacheView;
  holdings: Holdings;
  store: Store;
  record(key: string): DocumentRecord | undefined;
}

/** A terminal's part in moving large documents, as asker, relay and holder. */
export class Transfers {
  readonly #config: TerminalConfig;
  readonly #owner: TransfersOwner;
  readonly #scouts: Scouts;
  readonly #uploads: Uploads;
  readonly #pulls = new Map<Link, Pulls>();
  readonly #downloads = new Map<string, Download>();

  constructor(config: TerminalConfig, owner: TransfersOwner) {
    const { links, cache, holdings, record } = owner;
    const holds = (key: string, version: string): boolean =>
      cache.entries.get(key)?.version === version;
    this.#config = config;
    this.#owner = owner;
    this.#scouts = new Scouts({
      ...config,
      links,
      holdsWhole: (key, version) => holds(key, version) && !holdings.isArriving(key),
    });
    this.#uploads = new Uploads({
      hopLimit: config.hopLimit,
      record,
      held: (wanted) => (holds(wanted.path, wanted.version) ? holdings.body(wanted) : undefined),
      pull: (...what) => this.#pull(...what),
    });
  }

  /** The body of a copy that came along `route`. Nothing more is fetched until it is used. */
  remote(record: DocumentRecord, route: Route, head: Bytes): Body {
    const open = (): Download => this.#download(record);
    return {
      record,
      hops: route.length,
      async *read(first = 0, end = record.blocks.length) {
        if (first === 0 && end === 1) return yield head;
        const download = open();
        yield* download.read(first, end, () => download.offer(route, head));
      },
      keep: (entry, signal) => {
        const download = open();
        const done = download.keep(this.#owner.store, entry, signal);
        download.offer(route, head);
        return done;
      },
    };
  }

  lend(body: Body): void {
    this.#uploads.lend(body);
  }

  receive(link: Link, body: unknown, payload: IncomingPayload | undefined): void {
    const message = readMessage(body);
    if (message === 'malformed') return link.close('bad-segment');
    const pulls = this.#pulls.get(link);
    if (message !== 'unknown' && message.kind === 'block' && pulls) {
      return pulls.answer(message.id, payload);
    }
    payload?.chunks.cancel();
    if (message === 'unknown' || message.kind === 'block') return;
    if (message.kind === 'pull') void this.#uploads.serve(link, message);
    else this.#scouts.receive(link, message);
  }

  forget(link: Link): void {
    this.#pulls.get(link)?.close();
    this.#pulls.delete(link);
  }

  stop(): void {
    for (const download of this.#downloads.values()) void download.fail();
  }

  #download(record: DocumentRecord): Download {
    const downloads = this.#downloads;
    const name = `${record.version} ${record.path}`;
    const download: Download =
      downloads.get(name) ??
      new Download(record, this.#reach(record), () => {
        if (downloads.get(name) === download) downloads.delete(name);
      });
    downloads.set(name, download);
    return download;
  }

  #reach(record: DocumentRecord): Reach {
    const { hopLimit, hopMs } = this.#config;
    return {
      pull: (route, index) => this.#pull(route, record, index),
      scout: async (wantedHops, found) => {
        if (this.#owner.links.size === 0) return;
        const hops = Math.min(wantedHops, hopLimit);
        this.#scouts.send(record, hops, found);
        await new Promise((resolve) => setTimeout(resolve, 2 * hops * hopMs));
      },
    };
  }

  async #pull(route: Route, record: DocumentRecord, index: number): Promise<Bytes | undefined> {
    const [neighbour, ...onward] = route;
    const link = neighbour === undefined ? undefined : this.#owner.links.get(neighbour);
    if (!link) return undefined;
    const pulls = this.#pulls.get(link) ?? new Pulls(link);
    this.#pulls.set(link, pulls);
    return pulls.pull(record, index, onward);
  }
}
