import { createRequire } from 'node:module';

/** MDN's record of which browser has what. */
export const mdn = createRequire(import.meta.url)('@mdn/browser-compat-data');

/** MDN's names for the browsers of a list. On iOS, every browser is Safari. */
const IDS = {
  safari: ['safari_ios', 'safari'],
  chrome: ['chrome_android', 'chrome'],
  samsung: ['samsunginternet_android'],
  firefox: ['firefox_android', 'firefox'],
};

const isUpTo = (version, oldest) =>
  /^≤?\d/.test(version) &&
  version.replace('≤', '').localeCompare(oldest, 'en', { numeric: true }) <= 0;

/** A partial implementation counts, as MDN says that of any known bug. */
function isIn(feature, id, version, prefix) {
  return [feature.__compat.support[id] ?? []]
    .flat()
    .filter((each) => !each.flags && !each.alternative_name && each.prefix === prefix)
    .some(
      ({ version_added: added, version_removed: removed }) =>
        isUpTo(added, version) && !isUpTo(removed, version),
    );
}

/**
 * The browsers of `list` that have none of `features`, such as "Safari on iOS 15.4". A name in a
 * built file may stand for several features, and one that MDN does not know stands for none.
 */
export function lacking(list, features, prefix) {
  const known = features.filter((feature) => feature?.__compat);
  if (known.length === 0) return [];
  return Object.entries(list).flatMap(([browser, version]) =>
    IDS[browser]
      .filter((id) => !known.some((feature) => isIn(feature, id, version, prefix)))
      .map((id) => `${mdn.browsers[id].name} ${version}`),
  );
}
