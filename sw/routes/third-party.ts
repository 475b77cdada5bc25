import type { Origin } from '../../src/peer/origin/origin.ts';
import { delay } from '../delay.ts';
import type { Uplink } from '../sources/uplink.ts';
import type { Job } from './job.ts';

/** With the origin gone, this is how long another host gets to show that it is not gone too. */
const NO_UPLINK_MS = 1000;
/** A host that was silent is refused at once for this long, unless it answers meanwhile. */
const SHUNNED_MS = 30_000;
/** An origin this quick is on the venue's own network, or else the uplink is good. */
const QUICK_ORIGIN_MS = 300;

/** What a page waits for before it is shown or counts as loaded. */
export const blocksPages = ({ destination }: Request): boolean =>
  ['script', 'style', 'font', 'image'].includes(destination);

/** Keeps other hosts from hanging a page when there is no way out to them. */
export class ThirdParties {
  readonly #silentAt = new Map<string, number>();
  readonly #uplink: Uplink;
  readonly #origin: Origin;

  constructor(uplink: Uplink, origin: Origin) {
    this.#uplink = uplink;
    this.#origin = origin;
  }

  /** The request goes out as it is. Rejects, as `fetch` does, if it fails or is given up. */
  async fetch(job: Job): Promise<Response> {
    const { host } = new URL(job.request.url);
    const answer = job.handler.fetch(job.request);
    let isSettled = false;
    answer.then(
      () => (this.#silentAt.delete(host), (isSettled = true)),
      () => (isSettled = true),
    );
    const isShunned = performance.now() - (this.#silentAt.get(host) ?? -Infinity) < SHUNNED_MS;
    const watch = async (): Promise<Response> => {
      if (!isShunned && !(await this.#isHopeless(job.request, () => isSettled))) return answer;
      if (!isShunned && blocksPages(job.request)) this.#silentAt.set(host, performance.now());
      throw new TypeError(`${host} cannot be reached.`);
    };
    return Promise.race([answer, watch()]);
  }

  async #isHopeless(request: Request, isSettled: () => boolean): Promise<boolean> {
    const [uplink, origin] = [this.#uplink, this.#origin];
    await delay(NO_UPLINK_MS);
    if (isSettled()) return false;
    if (uplink.isDown || !(await uplink.check())) return !isSettled();
    // A venue's own server answers with no internet behind it. On a slow uplink, all is slow.
    await delay(origin.timeoutMs - NO_UPLINK_MS);
    return !isSettled() && blocksPages(request) && (origin.latencyMs ?? 0) < QUICK_ORIGIN_MS;
  }
}
