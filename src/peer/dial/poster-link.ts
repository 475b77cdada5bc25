/** A fragment is no part of a request, so the link opens from the stored copy and tells the origin nothing. */
export const POSTER_FRAGMENT = '#hopcache-seed=';

export function posterLink(site: string, addresses: readonly string[], zone?: string): string {
  if (addresses.length === 0) return site;
  return `${site}${POSTER_FRAGMENT}${addresses.join()}${zone ? `&zone=${encodeURIComponent(zone)}` : ''}`;
}
