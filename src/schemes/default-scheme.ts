export const DEFAULT_SCHEME = 'adaptive';

/** Simple Search's own settings choose it, so that `--set gamma=2` needs no `--scheme`. */
export function schemeOf(options: {
  scheme?: string | undefined;
  settings?: object | undefined;
}): string {
  const { scheme, settings = {} } = options;
  const isSimpleSearch = 'gamma' in settings || 'directHops' in settings;
  return scheme ?? (isSimpleSearch ? 'simple-search' : DEFAULT_SCHEME);
}
