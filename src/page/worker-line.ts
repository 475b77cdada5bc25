import type { Found } from '../core/boundary.ts';
import { remainingMs } from '../core/document.ts';
import type { Body } from '../mesh/body.ts';
import type { Find, FromLeader, Provenance, ToLeader } from '../mesh/bridge-protocol.ts';
import type { Driver } from '../mesh/driver.ts';

const DETAILS = { local: 'local', peer: 'peer', gateway: 'relay', origin: 'origin' } as const;

/** A driver outlasts the workers that it has a line to. */
const latenciesMs = new WeakMap<Driver, number>();

function provenanceOf({ copy, source, hops }: Found): Provenance {
  const isCached = source === 'local' || source === 'peer';
  const detail = isCached && remainingMs(copy) <= 0 ? 'stale' : DETAILS[source];
  return { detail, hops, ageMs: copy.ageMs };
}

/** The leader's end of a port to the worker: it runs the worker's searches, and returns the blocks. */
export class WorkerLine {
  readonly #port: MessagePort;
  readonly #driver: Driver;
  readonly #wanted = new Set<number>();

  /** The worker asks for a gateway's help only when its own uplink has failed: `onNoUplink`. */
  constructor(port: MessagePort, driver: Driver, onNoUplink: () => void) {
    this.#port = port;
    this.#driver = driver;
    port.onmessage = ({ data }: MessageEvent<ToLeader>) => {
      if (data.type === 'cancel') return void this.#wanted.delete(data.id);
      if (data.type === 'latency') return void latenciesMs.set(driver, data.ms);
      if (data.want === 'fresh') onNoUplink();
      this.#find(data);
    };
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

  #find(find: Find): void {
    const { id } = find;
    this.#wanted.add(id);
    this.#driver.request(find.key, find.want, {
      promise: () => this.send({ type: 'promise', id }),
      respond: (answer) => {
        this.#deliver(find, answer)
          .catch(() => this.send({ type: 'failed', id }))
          .finally(() => this.#wanted.delete(id));
      },
    });
  }

  async #deliver(find: Find, answer: { found: Found; body: Body } | undefined): Promise<void> {
    const { id, version, first } = find;
    if (answer?.body.record.version !== version) return this.send({ type: 'failed', id });
    const { found, body } = answer;
    const { ttlMs } = found.copy;
    const announce = (): void =>
      this.send({ type: 'found', id, provenance: provenanceOf(found), ttlMs, via: found.via });
    if (!find.isNavigation) announce();
    let index = 0;
    for await (const block of body.read()) {
      if (!this.#wanted.has(id)) return;
      if (index++ >= first) this.send({ type: 'block', id, block });
    }
    if (!find.isNavigation) return;
    await this.#driver.saved(find.key);
    announce();
  }
}
