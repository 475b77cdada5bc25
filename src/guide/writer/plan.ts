import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { digestOf, type Content, type Contents } from './contents.ts';
import { GuideError, type Note } from './failure.ts';
import type { Ledger } from './ledger.ts';

export interface Plan {
  writes: [path: string, content: Content][];
  removals: string[];
}

/** Undefined if nothing is there. A folder or a link matches no digest. */
function digestAt(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats && (stats.isFile() ? digestOf(path) : 'not a file');
}

/** What must change in `out`. Only a file that is as a guide left it may be replaced or removed. */
export function planChanges(out: string, contents: Contents, ledger: Ledger, note: Note): Plan {
  const plan: Plan = { writes: [], removals: [] };
  for (const [path, content] of contents) {
    const found = digestAt(join(out, path));
    if (found === content.digest) continue;
    if (found !== undefined && !ledger.get(path)?.includes(found)) {
      const cause = ledger.has(path)
        ? 'was edited after the guide was written'
        : 'was not written by hopcache guide';
      throw new GuideError(
        `${join(out, path)} ${cause}, and would be overwritten. Move it, or give another --out.`,
      );
    }
    plan.writes.push([path, content]);
  }
  for (const [path, digests] of ledger) {
    const found = contents.has(path) ? undefined : digestAt(join(out, path));
    if (found === undefined) continue;
    if (digests.includes(found)) plan.removals.push(path);
    else note(`${join(out, path)} is no longer part of the guide, but was edited, so it stays.`);
  }
  return plan;
}
