import { documentPathOfUrl } from './paths.ts';

/** A document's path, or the start of some paths followed by `*`. */
export const isPattern = (text: unknown): text is string =>
  typeof text === 'string' && /^\/[^*]*\*?$/.test(text);

/** As `isPattern`, and a lone `*` between two slashes stands for any one folder. */
export const isWidePattern = (text: string): boolean =>
  isPattern(text.replace(/\/\*(?=\/)/g, '/-'));

export function matches(pattern: string, path: string): boolean {
  const folder = pattern.indexOf('/*/') + 1;
  if (folder === 0)
    return pattern.endsWith('*') ? path.startsWith(pattern.slice(0, -1)) : path === pattern;
  const end = path.indexOf('/', folder);
  return (
    end > 0 &&
    path.startsWith(pattern.slice(0, folder)) &&
    matches(pattern.slice(folder + 1), path.slice(end))
  );
}

export const notPatterns = (given: unknown): string =>
  `${JSON.stringify(given)} is not a list of paths. Each starts with "/", and may end in "*".`;

/** For a URL's path, however it is spelled. One that cannot be decoded counts as matching. */
export function matchesUrlPath(patterns: readonly string[], pathname: string): boolean {
  const path = documentPathOfUrl(pathname);
  return patterns.some((pattern) => path === undefined || matches(pattern, path));
}
