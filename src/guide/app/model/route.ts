/** `#/<name>[/<id>][?<query>]` */
export interface Route {
  name: string;
  id: string;
  query: URLSearchParams;
}

export type Query = Record<string, string | null | undefined>;

export function readRoute(hash: string): Route {
  const [, name = '', id = '', query] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)/s.exec(hash) ?? [];
  const route = { name: name || 'now', id, query: new URLSearchParams(query) };
  try {
    return { ...route, id: decodeURIComponent(id) };
  } catch {
    // A link that was cut short names nothing, and the screen says so.
    return route;
  }
}

export function href(name: string, id = '', query: Query = {}): string {
  const given = Object.entries(query).filter((pair): pair is [string, string] => Boolean(pair[1]));
  const search = new URLSearchParams(given).toString();
  return `#/${name}${id && `/${encodeURIComponent(id)}`}${search && `?${search}`}`;
}
