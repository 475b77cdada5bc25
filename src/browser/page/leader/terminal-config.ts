/// <reference types="vite/types/importMeta.d.ts" />
import type { TerminalConfig } from '../../../core/terminal/boundary.ts';
import type { SiteConfig } from '../../../content/site-config.ts';
import { baseTerminalConfig } from '../../../peer/terminal-config.ts';
import type { SchemeDefinition } from '../../../schemes/define.ts';

/** Each becomes a chunk of its own, so a site ships only the one that it uses. */
const schemes = import.meta.glob<SchemeDefinition>('../../../schemes/*/index.ts', {
  import: 'default',
});

export async function terminalConfig(
  { scheme, settings }: SiteConfig,
  budgetBytes: number,
  id?: string,
): Promise<TerminalConfig> {
  const load = schemes[`../../../schemes/${scheme}/index.ts`];
  if (!load) throw new Error(`This page's script has no scheme "${scheme}". Reload the page.`);
  return {
    ...baseTerminalConfig(settings, id),
    scheme: (await load()).configure(settings),
    budgetBytes,
  };
}
