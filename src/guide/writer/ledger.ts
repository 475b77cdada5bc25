import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { attempt, GuideError } from './failure.ts';

/** Hidden, so that it is never served. */
export const LEDGER = '.hopcache-guide.json';

/** What guides wrote in a folder: for each path, the digests that its file may have. */
export type Ledger = Map<string, string[]>;

const staysInside = (path: string): boolean => /^(?!.*\/\.)[^./\\][^\\:]*$/s.test(path);

const stored = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    format: v.literal(1),
    files: v.record(v.pipe(v.string(), v.check(staysInside)), v.array(v.string())),
  }),
);

export function readLedger(out: string): Ledger {
  const path = join(out, LEDGER);
  if (!existsSync(path)) return new Map();
  const text = attempt(`Cannot read ${path}`, () => readFileSync(path, 'utf8'));
  const result = v.safeParse(stored, text);
  if (result.success) return new Map(Object.entries(result.output.files));
  throw new GuideError(`${path} is damaged, or from a newer Hopcache. Give another --out.`);
}

export function ledgerText(ledger: Ledger): string {
  const files = Object.fromEntries([...ledger].sort(([a], [b]) => (a < b ? -1 : 1)));
  return `${JSON.stringify({ format: 1, files })}\n`;
}
