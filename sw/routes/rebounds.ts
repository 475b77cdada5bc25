declare const self: ServiceWorkerGlobalScope;

/** A slow phone loads a stored page in less than this. */
const LAP_MS = 3000;
const MAX_LAPS = 2;

/** Not every browser says so outright. */
const isRevisit = (request: Request): boolean =>
  ['no-cache', 'force-cache'].includes(request.cache) ||
  ['isReloadNavigation', 'isHistoryNavigation'].some((name) => Reflect.get(request, name));

/**
 * Notices a page that leaves its frame each time it is given one, and so would load for ever. With
 * no referrer, nothing in a single request tells of that.
 */
export class Rebounds {
  #url = '';
  #at = -Infinity;
  /** Of the latest hosts in a row that had this URL. */
  #hostIds: string[] = [];

  hosted(url: string, request: Request, hostId: string): void {
    this.#hostIds = isRevisit(request) ? [] : [...this.#hostsOf(url), hostId].slice(-MAX_LAPS);
    this.#url = url;
    this.#at = performance.now();
  }

  async isLooping(url: string, request: Request): Promise<boolean> {
    const hostIds = this.#hostsOf(url);
    if (isRevisit(request) || hostIds.length < MAX_LAPS) return false;
    // Tabs that open one page side by side leave each other's hosts standing.
    return !(await self.clients.matchAll()).some(({ id }) => id === hostIds[0]);
  }

  #hostsOf(url: string): string[] {
    return url === this.#url && performance.now() - this.#at < LAP_MS ? this.#hostIds : [];
  }
}
