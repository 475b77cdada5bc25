import type { PageSource, Status } from '../api/types.ts';
import { Client } from '../api/client.ts';
import { askWorker } from '../ask-worker.ts';

/** `window.hopcache` in a tab's top document. Once that is a host, `page` is the framed page. */
export class TopClient extends Client {
  #framed: Promise<{ page: PageSource | null; at: number }> | undefined;

  declare ready: Promise<void>;

  /** `ready` waits for `prepare` too, so that a click right after it keeps the links. */
  constructor(root: URL, prepare: () => Promise<void>) {
    super(root);
    this.ready = this.ready.then(prepare);
  }

  describe(view: Window): void {
    const asked = askWorker(view, { hopcache: 'describe', url: view.location.href });
    this.#framed = asked.then((answer) => ({ page: answer?.page ?? null, at: Date.now() }));
    this.dispatchEvent(new Event('change'));
  }

  override async status(): Promise<Status> {
    if (!this.#framed) return super.status();
    const { page, at } = await this.#framed;
    const aged = page && { ...page, ageMs: page.ageMs + Date.now() - at };
    return { ...(await super.status()), page: aged };
  }
}
