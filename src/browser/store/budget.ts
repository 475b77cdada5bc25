/** The rest of the quota is left for the site's own data, and for writes under way. */
const SHARE_OF_QUOTA = 0.5;
/** Desktop quotas run to hundreds of gigabytes, which no visitor expects a site to fill. */
const MAX_BUDGET_BYTES = 2 ** 30;
/** Where the browser does not say: the least that any current one grants. */
const ASSUMED_QUOTA_BYTES = 100 * 2 ** 20;

/** How many bytes of documents this browser keeps. `storeBytes` is the publisher's own cap. */
export async function storeBudget(storeBytes: unknown): Promise<number> {
  const estimate = await navigator.storage?.estimate?.().catch(() => undefined);
  const share = Math.floor((estimate?.quota ?? ASSUMED_QUOTA_BYTES) * SHARE_OF_QUOTA);
  return Math.min(share, typeof storeBytes === 'number' ? storeBytes : MAX_BUDGET_BYTES);
}
