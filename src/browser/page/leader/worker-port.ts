import type { Found } from '../../../core/terminal/boundary.ts';
import { remainingMs } from '../../../core/document.ts';
import { isLarge, type Body } from '../../../peer/transfer/body.ts';
import type { Find, Finding, FromLeader, Provenance, ToLeader } from '../../bridge/protocol.ts';
import type { Driver } from '../../../peer/driver.ts';
import type { Peer } from '../../../peer/peer.ts';
import { isSealed } from '../../../content/seal.ts';
import { BLOCK_BYTES } from '../../../content/record.ts';
import { PicturesInView } from './in-view.ts';
import { SearchWindow } from './search-window.ts';

const DETAILS = { local: 'local', peer: 'peer', gateway: 'relay', origin: 'origin' } as const;

/** A driver outlasts the workers that it has a port to. */
const latenciesMs = new WeakMap<Driver, number>();
const ports = new WeakMap<Driver, WorkerPort>();

/** Well within the silence that the worker allows. */
const ALIVE_MS = 4000;

/** A search that fails is made again if a link has come up since, or only just before. */
const MAX_SEARCHES = 3;
/** For a new neighbour to say what it holds, and to get through the work that a new link brings. */
const NEW_LINK_MS = 1000;

/** The guess for a live site's document, whose record has yet to come. */
const UNKNOWN_BYTES = 32 * 1024;

interface Answer {
  found: Found;
  body: Body;
}

/** The worker has room for the blocks before `upTo`. */
interface Window {
  upTo: number;
  onChange?: () => void;
}

function provenanceOf({ found, body }: Answer): Provenance {
  // The cache lists a large document from its first block on, while the rest is still with peers.
  const isArriving = found.source === 'local' && body.hops !== undefined;
  const { copy, source, hops } = isArriving
    ? { ...found, source: 'peer' as const, hops: body.hops }
    : found;
  const isCached = source === 'local' || source === 'peer';
  const detail = isCached && remainingMs(copy) <= 0 ? 'stale' : DETAILS[source];
  return { detail, hops, ageMs: copy.ageMs };
}

/** The leader's end of a port to the worker: it runs the worker's searches, and returns the blocks. */
export class WorkerPort {
  readonly #port: MessagePort;
  readonly #driver: Driver;
  readonly #overlay: Peer['overlay'];
  readonly #window = new SearchWindow();
  readonly #inView = new PicturesInView();
  readonly #wanted = new Map<number, Window>();

  constructor(port: MessagePort, peer: Peer) {
    const { driver } = peer;
    this.#port = port;
    this.#driver = driver;
    this.#overlay = peer.overlay;
    port.onmessage = ({ data }: MessageEvent<ToLeader>) => {
      if (data.type === 'cancel') return this.#cancel(data.id);
      if (data.type === 'more') return this.#widen(data.id, data.upTo);
      if (data.type === 'latency') return void latenciesMs.set(driver, data.ms);
      if (data.isOriginDown) peer.noteUplink(false);
      void this.#find(data);
    };
    ports.set(driver, this);
    const ms = latenciesMs.get(driver);
    if (ms !== undefined) this.send({ type: 'latency', ms });
    // The worker keeps a copy, so that a miss need not wait for this tab's busy thread.
    const { summaries } = driver;
    summaries.onChange = () => this.send({ type: 'nearby', listing: summaries.nearby });
    summaries.onChange();
  }

  send(message: FromLeader): void {
    this.#port.postMessage(message);
  }

  async #find(find: Find): Promise<void> {
    const { id } = find;
    this.#wanted.set(id, { upTo: find.upTo });
    // Every wait from here on has a deadline of its own, which counts from the last progress.
    const alive = setInterval(() => this.#reassure(id), ALIVE_MS);
    const leave = await this.#turnOf(find);
    const answer = this.#wanted.has(id) ? await this.#search(find) : undefined;
    // A large document paces itself, and its reader may pause for long.
    if (answer && isLarge(answer.body.record)) leave?.();
    await this.#deliver(find, answer).catch(() => this.send({ type: 'failed', id }));
    leave?.();
    clearInterval(alive);
    this.#cancel(id);
  }

  /** A page waits behind nothing. Pictures in view go before the others. */
  #turnOf({ key, size = UNKNOWN_BYTES, picture, ...find }: Find): Promise<() => void> | undefined {
    if (find.isNavigation || this.#driver.links.size === 0) return undefined;
    const rank = (): number =>
      find.isBackground ? 3 : picture === undefined ? 0 : this.#inView.has(picture) ? 1 : 2;
    return this.#window.enter({ key, bytes: Math.min(size, BLOCK_BYTES), rank });
  }

  /** On a phone that has just woken, a search may go out on dead links, or on none. */
  async #search({ id, key, want, isNavigation }: Find): Promise<Answer | undefined> {
    const driver = this.#driver;
    const promise = (): void => {
      this.#window.noteComing(key);
      this.send({ type: 'promise', id });
    };
    // The worker gives a hidden leader only a moment to show that it runs.
    if (isNavigation) this.send({ type: 'alive', id });
    for (let tries = 1; ; tries++) {
      const askedAt = performance.now();
      const answer =
        driver.links.size > 0 &&
        (await new Promise<Answer | undefined>((respond) =>
          driver.request(key, want, { promise, respond }),
        ));
      if (answer || tries === MAX_SEARCHES) return answer || undefined;
      await this.#overlay.rejoined();
      if (driver.linkedAt < askedAt - NEW_LINK_MS || !this.#wanted.has(id)) return undefined;
      this.send({ type: 'alive', id });
    }
  }

  async #deliver(find: Find, answer: Answer | undefined): Promise<void> {
    const { id, version, first } = find;
    const record = answer?.body.record;
    if (!answer || !record || record.version !== (version ?? record.version)) {
      return this.send({ type: 'failed', id });
    }
    const { end = record.blocks.length } = find;
    const { copy, via } = answer.found;
    let found: Finding | undefined = { ...provenanceOf(answer), ttlMs: copy.ttlMs, via };
    if (isSealed(record)) found.record = record;
    // The first block of a range has yet to be pulled, and the origin should wait for it.
    if (isLarge(record)) this.send({ type: 'promise', id });
    let index = first;
    for await (const block of answer.body.read(first, end)) {
      const isLastOfWindow = ++index === Math.min(end, find.upTo);
      if (find.isNavigation && isLastOfWindow) await this.#driver.saved(find.key);
      if (!this.#wanted.has(id)) return;
      const isHeldBack = find.isNavigation && !isLastOfWindow;
      this.send({ type: 'part', id, block, found: isHeldBack ? undefined : found });
      if (!isHeldBack) found = undefined;
      if (index === end || !(await this.#hasRoomFor(id, index))) return;
    }
    // An empty document has no block.
    this.send({ type: 'part', id, found });
  }

  /** Resolves to false if the worker wants no more. */
  async #hasRoomFor(id: number, index: number): Promise<boolean> {
    for (let window; (window = this.#wanted.get(id));) {
      if (index < window.upTo) return true;
      const full = window;
      await new Promise<void>((resolve) => (full.onChange = resolve));
    }
    return false;
  }

  /** A worker that has been stopped cancels nothing, so a port ends what outlasts it. */
  #reassure(id: number): void {
    const isCurrent = ports.get(this.#driver) === this && !this.#driver.isStopped;
    this.send({ type: isCurrent ? 'alive' : 'failed', id });
    if (!isCurrent) this.#cancel(id);
  }

  #widen(id: number, upTo: number): void {
    const window = this.#wanted.get(id);
    if (!window) return;
    window.upTo = upTo;
    window.onChange?.();
  }

  #cancel(id: number): void {
    this.#wanted.get(id)?.onChange?.();
    this.#wanted.delete(id);
  }
}
