import { Client } from '../api/client.ts';
import { ShownPage } from '../api/shown-page.ts';
import { askWorker } from '../ask-worker.ts';
import { isOwn } from '../own/events.ts';

type Listening = Parameters<EventTarget['addEventListener']>;

/** `window.hopcache` in a tab's top document. Once that is a host, `page` is the framed page. */
export class TopClient extends Client {
  /** The first page's, until it is left. */
  #listeners: Listening[] | undefined = [];

  declare ready: Promise<void>;

  /** `ready` waits for `prepare` too, so that a click right after it keeps the links. */
  constructor(root: URL, prepare: () => Promise<void>) {
    super(root);
    this.ready = this.ready.then(prepare);
  }

  override addEventListener(...given: Listening): void {
    if (given[1] && !isOwn(given[1])) this.#listeners?.push(given);
    super.addEventListener(...given);
  }

  /** A page has arrived in the frame. */
  describe(view: Window): void {
    for (const given of this.#listeners ?? []) this.removeEventListener(...given);
    this.#listeners = undefined;
    const url = view.location.href;
    const asked = askWorker(view, { hopcache: 'describe', url });
    this.framed = asked.then((answer) => new ShownPage(answer?.page ?? null, url));
    this.dispatchEvent(new Event('change'));
  }
}
