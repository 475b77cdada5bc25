import { matches } from '../../../content/path-patterns.ts';
import { documentPath } from '../../../content/paths.ts';
import { DEFAULTS } from '../../../schemes/adaptive/defaults.ts';
import { fault, warning, type Finding } from '../finding.ts';
import type { Survey } from '../survey.ts';

const STORE_BYTES = 2 ** 30;

const spell = (bytes: number): string =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${Math.ceil(bytes / 1e6)} MB`;
/** With room to grow. */
const ample = (bytes: number): number => Math.ceil((1.2 * bytes) / 1e6) * 1e6;
const sum = (files: { size: number }[]): number => files.reduce((all, { size }) => all + size, 0);

function filesOf({ catalogue, folder, seen, options }: Survey): { path: string; size: number }[] {
  const listed = [...(catalogue?.records ?? [])];
  if (listed.length > 0) return listed;
  if (!folder) return [...seen.values()].map(({ key, size }) => ({ path: key, size }));
  const isShared = (path: string): boolean =>
    !options.exclude?.some((pattern) => matches(documentPath(pattern), path));
  return [...folder.files]
    .filter(([path]) => isShared(path))
    .map(([path, { stats }]) => ({ path, size: Number(stats.size) }));
}

export function* overBudget(site: Survey): Iterable<Finding> {
  const { settings, catalogue, options, isPublished } = site;
  const storeBytes = Number(settings.settings.storeBytes ?? STORE_BYTES);
  const prefetchBytes = Number(settings.settings.prefetchBytes ?? DEFAULTS.prefetchBytes);
  const patterns =
    (isPublished ? catalogue?.signed.content.essential : options.essential?.map(documentPath)) ??
    [];
  const files = filesOf(site);
  const [total, essential] = [
    sum(files),
    sum(files.filter(({ path }) => patterns.some((pattern) => matches(pattern, path)))),
  ];

  if (essential > Math.min(storeBytes, prefetchBytes)) {
    const limit =
      storeBytes < prefetchBytes
        ? `stores ${spell(storeBytes)}`
        : `fetches ${spell(prefetchBytes)} an hour unasked`;
    yield fault('budget', {
      problem: `Phones will not hold all that is essential. That is ${spell(essential)}, and a phone ${limit}.`,
      cure: 'Make less of the site essential, or raise the budget.',
      config: {
        budgets: {
          ...(essential > storeBytes && { storeBytes: ample(essential) }),
          ...(essential > prefetchBytes && { prefetchBytes: ample(essential) }),
        },
      },
    });
  }
  const tooLarge = files.filter(({ size }) => size > storeBytes);
  if (total <= storeBytes) return;
  yield (tooLarge.length > 0 ? fault : warning)('budget', {
    problem: `${tooLarge.length > 0 ? 'No phone can store these files' : 'No one phone can store the whole site'}. The site is ${spell(total)}, and a phone stores ${spell(storeBytes)}.`,
    items: tooLarge.map(({ path }) => path),
    cure: 'Exclude what is large, run a seed, or raise the budget.',
    config: { budgets: { storeBytes: ample(total) } },
  });
}
