import { Client } from '../api/client.ts';
import type { Front } from '../api/front.ts';
import { ShownPage } from '../api/shown-page.ts';
import { askWorker } from '../ask-worker.ts';

/** The client in a tab's top document. Once that is a host, `page` is the framed page. */
export class TopClient extends Client {
  declare ready: Promise<void>;

  /** `ready` waits for `prepare` too, so that a click right after it keeps the links. */
  constructor(front: Front, prepare: () => Promise<void>) {
    super(front);
    this.ready = this.ready.then(prepare);
  }

  /** A page has arrived in the frame. */
  describe(view: Window): void {
    this.front.dropListeners();
    const url = view.location.href;
    const asked = askWorker(view, { hopcache: 'describe', url });
    this.framed = asked.then((answer) => new ShownPage(answer?.page ?? null, url));
    this.front.hopcache.dispatchEvent(new Event('change'));
  }
}
