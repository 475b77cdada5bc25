import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import * as v from 'valibot';
import { OWN_PATHS } from '../../content/paths.ts';
import { codeOf, GatewayError } from '../failure.ts';
import { digestOf } from '../http/representation.ts';
import type { Contents } from './contents.ts';

const FORMAT = 1;

const stored = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ format: v.literal(FORMAT), files: v.record(v.string(), v.string()) }),
);

/** The ledger is uploaded with the rest, and must not give an excluded file's name away. */
const keyOf = (path: string): string => digestOf(Buffer.from(path.normalize('NFC')));

/** What the last build wrote in a folder. */
export interface Ledger {
  writtenAtMs: number;
  versionOf(path: string): string | undefined;
}

export async function readLedger(out: string): Promise<Ledger> {
  const path = join(out, OWN_PATHS.written);
  const text = await readFile(path, 'utf8').catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
  });
  if (text === undefined) return { writtenAtMs: 0, versionOf: () => undefined };
  const { success, output } = v.safeParse(stored, text);
  if (!success) {
    throw new GatewayError(
      'output',
      `${path} is damaged, or from a newer Hopcache. Give another --out.`,
    );
  }
  return {
    writtenAtMs: (await stat(path)).mtimeMs,
    versionOf: (name) => output.files[keyOf(name)],
  };
}

export function ledgerText(contents: Contents): string {
  const files = [...contents].map(([path, { version }]) => [keyOf(path), version]);
  return JSON.stringify({ format: FORMAT, files: Object.fromEntries(files) });
}
