import type { TerminalConfig } from '../../../core/terminal/boundary.ts';
import { wayBack, type Packet } from '../../../core/terminal/packet.ts';
import type { Bytes } from '../../../content/bytes.ts';
import type { DocumentRecord } from '../../../content/record.ts';
import type { Body } from '../body.ts';
import type { IncomingPayload } from '../../link/inbox.ts';
import type { Link } from '../../link/link.ts';
import type { LinkProtocol } from '../../protocols/table.ts';
import type { Transfers, TransfersOwner } from './transfers.ts';

/** Stands in for `Transfers`, whose code a site with no large document never loads. */
export class LargeDocuments implements LinkProtocol {
  readonly handlers: LinkProtocol['handlers'] = {
    blocks: (link, { body }, payload) => this.#receive(link, body, payload),
  };
  readonly #config: TerminalConfig;
  readonly #owner: TransfersOwner;
  #loading: Promise<Transfers | undefined> | undefined;
  #transfers: Transfers | undefined;

  constructor(config: TerminalConfig, owner: TransfersOwner) {
    this.#config = config;
    this.#owner = owner;
  }

  /** A page that outlives its release could not load the code later. */
  prepare(): void {
    void this.#load();
  }

  /** The body of the copy that came in `packet`. */
  async remote(packet: Packet, record: DocumentRecord, head: Bytes): Promise<Body | undefined> {
    const route = wayBack(packet);
    // A packet that has been here before came by a loop, which pulls need not follow.
    const direct = route.slice(route.indexOf(this.#config.id) + 1);
    return (await this.#load())?.remote(record, direct, head);
  }

  lend(body: Body): void {
    void this.#load().then((transfers) => transfers?.lend(body));
  }

  #receive(link: Link, body: unknown, payload: IncomingPayload | undefined): void {
    if (this.#transfers) return this.#transfers.receive(link, body, payload);
    // Nothing has been pulled yet, so no bytes are due.
    payload?.chunks.cancel();
    void this.#load().then((transfers) => transfers?.receive(link, body, undefined));
  }

  down(link: Link): void {
    this.#transfers?.forget(link);
  }

  stop(): void {
    this.#transfers?.stop();
  }

  #load(): Promise<Transfers | undefined> {
    return (this.#loading ??= import('./transfers.ts').then(
      ({ Transfers }) => (this.#transfers = new Transfers(this.#config, this.#owner)),
      () => (this.#loading = undefined),
    ));
  }
}
