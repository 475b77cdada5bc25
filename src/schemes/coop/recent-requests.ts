import type { TerminalId } from '../../core/terminal/packet.ts';
import { RecentMap } from '../parts/recent-map.ts';

export interface RecentRequest {
  requester: TerminalId;
  hops: number;
  at: number;
}

/** COOP's Recent Request Table. An entry lasts for the mean TTL of the documents seen. */
export class RecentRequests {
  readonly #requests: RecentMap<string, RecentRequest>;
  #totalTtlMs = 0;
  #documents = 0;

  constructor(capacity: number) {
    this.#requests = new RecentMap(capacity);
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
