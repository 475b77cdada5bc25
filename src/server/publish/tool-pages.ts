import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { FRAME_META } from '../../content/site-config.ts';
import { OWN_PATHS } from '../../content/paths.ts';
import type { OwnFile } from './own-files.ts';

const TITLES = { desk: 'Staff desk', rehearsal: 'Rehearsal', status: 'Hopcache status' };
export type Tool = keyof typeof TITLES;

/** One of Hopcache's own pages, and its script. It has no files if the build lacks that script. */
export async function toolFiles(assetsFolder: string, tool: Tool): Promise<OwnFile[]> {
  const script = await readFile(join(assetsFolder, tool, 'tool.js')).catch(() => undefined);
  // The tool's script comes first, since the rehearsal's has a say in how the page script starts.
  const page = `<!doctype html><html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1"><meta name="robots" content="noindex">
<meta name="${FRAME_META}" content="off">${tool === 'rehearsal' ? '<meta name="hopcache-badge" content="off">' : ''}
<title>${TITLES[tool]}</title><link rel="icon" href="data:,"><script defer src="tool.js"></script>
${tool === 'status' ? '' : '<script type="module" src="../page.js"></script>'}</head>
<body><hopcache-${tool}></hopcache-${tool}><noscript>This page needs JavaScript.</noscript></body></html>
`;
  const folder = OWN_PATHS[tool];
  return script
    ? [
        {
          path: `${folder}index.html`,
          bytes: Buffer.from(page),
          immutable: false,
          isOptional: true,
        },
        { path: `${folder}tool.js`, bytes: script, immutable: false, isOptional: true },
      ]
    : [];
}
