import type { Post } from '../../../../content/staff/bulletin.ts';
import type { Link } from '../../../../peer/link/link.ts';
import type { LinkProtocol } from '../../../../peer/protocols/table.ts';
import type { StaffCommand } from '../../tabs/messages.ts';
import type { BulletinService, ServiceOwner } from './service.ts';

/** Messages that may wait for the service to load. A link that sends more is closed. */
const MAX_EARLY_MESSAGES = 256;

/** Loads the bulletin service at the first sign of staff, so that other sites do not pay for it. */
export class BulletinsOnDemand implements LinkProtocol {
  readonly handlers: LinkProtocol['handlers'] = {
    bulletins: (link, { body }) => this.#receive(link, body),
  };
  readonly #name: string;
  readonly #owner: ServiceOwner;
  readonly #checked: Promise<void>;
  /** Each with the messages that came before the service. */
  readonly #links = new Map<Link, unknown[]>();
  #hint: string | undefined;
  #loading: Promise<BulletinService> | undefined;
  #service: BulletinService | undefined;
  #isStopped = false;

  constructor(root: URL, owner: ServiceOwner) {
    this.#name = `hopcache bulletins ${root.pathname}`;
    this.#owner = owner;
    // A delegation that came as a code is in no catalogue, so what is stored is a sign too.
    this.#checked = indexedDB.databases().then(
      (all) => (all.some(({ name }) => name === this.#name) ? this.#wake() : this.review()),
      () => this.#wake(),
    );
  }

  get posts(): Post[] {
    return this.#service?.board.standing ?? [];
  }

  up(link: Link): void {
    this.#links.set(link, []);
    this.#service?.exchange.up(link);
  }

  down(link: Link): void {
    this.#links.delete(link);
    this.#service?.exchange.down(link);
  }

  #receive(link: Link, body: unknown): void {
    if (this.#service) return this.#service.exchange.receive(link, body);
    if ((this.#links.get(link)?.push(body) ?? 0) > MAX_EARLY_MESSAGES) link.close('closed');
    this.#wake();
  }

  /** The server's digest, or undefined when signalling is lost. */
  hint(digest: string | undefined): void {
    if (digest === this.#hint) return;
    this.#hint = digest;
    this.#service?.httpSync.hint(digest);
  }

  /** For a newer catalogue, and for an uplink that is back. */
  review(): void {
    if (this.#service) this.#service.board.review();
    else if (this.#owner.staff()) this.#wake();
  }

  /** With no command, resolves to the bulletins in force. */
  async run(command: StaffCommand | undefined): Promise<unknown> {
    if (command) return (await this.#load()).run(command);
    await this.#checked;
    return (await this.#loading)?.list() ?? [];
  }

  stop(): void {
    this.#isStopped = true;
    this.#service?.httpSync.stop();
  }

  #wake(): void {
    void this.#load();
  }

  #load(): Promise<BulletinService> {
    if (this.#loading) return this.#loading;
    this.#loading = import('./service.ts').then(async ({ BulletinService }) => {
      const service = (this.#service = await BulletinService.open(this.#name, this.#owner));
      if (this.#isStopped) service.httpSync.stop();
      service.httpSync.hint(this.#hint);
      service.board.review();
      for (const [link, early] of this.#links) {
        service.exchange.up(link);
        for (const body of early.splice(0)) service.exchange.receive(link, body);
      }
      return service;
    });
    this.#loading.catch(() => (this.#loading = undefined));
    return this.#loading;
  }
}
