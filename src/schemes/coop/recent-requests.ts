import { BoundedMap } from '../../core/limits/bounded-map.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';

export interface RecentRequest {
  requester: TerminalId;
  hops: number;
  at: number;
}

/** COOP's Recent Request Table. An entry lasts for the mean TTL of the documents seen. */
export class RecentRequests {
  readonly #requests: BoundedMap<string, RecentRequest>;
  #totalTtlMs = 0;
  #documents = 0;

  constructor(capacity: number) {
    this.#requests = new BoundedMap(capacity);
  }

  noteRequest(key: string, request: RecentRequest): void {
    this.#requests.set(key, request);
  }

  noteTtl(ms: number): void {
    this.#totalTtlMs += ms;
    this.#documents++;
  }

  latest(key: string, now: number): RecentRequest | undefined {
    const request = this.#requests.get(key);
    const lifeMs = this.#documents > 0 ? this.#totalTtlMs / this.#documents : Infinity;
    return request && now - request.at < lifeMs ? request : undefined;
  }
}
