import type { Catalogue } from '../../../content/catalogue.ts';
import type { Update } from '../api/types.ts';

export function updateBetween(before: Catalogue, after: Catalogue): Update {
  const changed = after.signed.content.records.filter(
    ({ path, version }) => before.get(path)?.version !== version,
  );
  const removed = before.signed.content.records.filter(({ path }) => !after.get(path));
  return {
    catalogue: after.number,
    changed: changed.map(({ path }) => path),
    removed: removed.map(({ path }) => path),
  };
}
