import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { isRunning } from '../../server/files/processes.ts';
import type { Contents } from './contents.ts';
import { attempt, type Note } from './failure.ts';
import { LEDGER, ledgerText, readLedger, type Ledger } from './ledger.ts';
import { planChanges, type Plan } from './plan.ts';

/** Hidden from servers, and inside the output, so that a rename never crosses file systems. */
const STAGE = '.hopcache-guide-stage-';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Brings `out` up to date, and resolves to how many files changed. All that is slow or likely to
 * fail happens in a hidden folder. Then comes one burst of renames, which a server that watches
 * takes for one release. The folder itself stays, since it may be a mount point, a repository, or
 * where a running server keeps its key.
 */
export async function install(out: string, contents: Contents, note: Note): Promise<number> {
  const opening = `Cannot write the guide to ${out}`;
  const before = readLedger(out);
  const plan = attempt(opening, () => planChanges(out, contents, before, note));
  const after: Ledger = new Map([...contents].map(([path, { digest }]) => [path, [digest]]));
  const changed = plan.writes.length + plan.removals.length;
  if (changed === 0 && ledgerText(before) === ledgerText(after)) return 0;

  const stage = attempt(opening, () => openStage(out));
  const clearStage = (): void => fs.rmSync(stage, { recursive: true, force: true });
  try {
    attempt(opening, () => fill(stage, out, plan, before, after));
    await holdingSignals(() => {
      attempt(opening, () => commit(stage, out, plan));
      clearStage();
    });
  } finally {
    clearStage();
  }
  return changed;
}

/** Also clears what interrupted runs left. */
function openStage(out: string): string {
  fs.mkdirSync(out, { recursive: true });
  for (const name of fs.readdirSync(out)) {
    if (name.startsWith(STAGE) && !isRunning(parseInt(name.slice(STAGE.length)))) {
      fs.rmSync(join(out, name), { recursive: true, force: true });
    }
  }
  return fs.mkdtempSync(join(out, `${STAGE}${process.pid}-`));
}

function fill(stage: string, out: string, plan: Plan, before: Ledger, after: Ledger): void {
  for (const [index, [path, { source }]] of plan.writes.entries()) {
    const staged = join(stage, `new-${index}`);
    if (typeof source === 'string') fs.copyFileSync(source, staged);
    else fs.writeFileSync(staged, source);
    // A copy of a private file would otherwise be private too, and a web server could not read it.
    if (typeof source === 'string') fs.chmodSync(staged, 0o644);
    const target = join(out, path);
    if (fs.existsSync(target)) fs.copyFileSync(target, join(stage, `old-${index}`));
  }
  // If the process is killed among the renames, the next run must know both versions as its own.
  const during = new Map(before);
  for (const [path, digests] of after) during.set(path, [...(before.get(path) ?? []), ...digests]);
  fs.writeFileSync(join(stage, 'during'), ledgerText(during));
  fs.writeFileSync(join(stage, 'after'), ledgerText(after));
}

function commit(stage: string, out: string, plan: Plan): void {
  const undo: (() => void)[] = [];
  fs.renameSync(join(stage, 'during'), join(out, LEDGER));
  try {
    for (const [index, [path]] of plan.writes.entries()) {
      const [target, old] = [join(out, path), join(stage, `old-${index}`)];
      fs.mkdirSync(dirname(target), { recursive: true });
      fs.renameSync(join(stage, `new-${index}`), target);
      undo.push(() => (fs.existsSync(old) ? fs.renameSync(old, target) : fs.rmSync(target)));
    }
    for (const [index, path] of plan.removals.entries()) {
      const [target, removed] = [join(out, path), join(stage, `removed-${index}`)];
      fs.renameSync(target, removed);
      undo.push(() => fs.renameSync(removed, target));
    }
    fs.renameSync(join(stage, 'after'), join(out, LEDGER));
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw error;
  }
  for (const path of plan.removals) removeEmptyParents(out, path);
}

function removeEmptyParents(out: string, path: string): void {
  try {
    for (let parent = dirname(path); parent !== '.'; parent = dirname(parent)) {
      fs.rmdirSync(join(out, parent));
    }
  } catch {
    // It holds other files.
  }
}

/** With a listener, a signal waits for the event loop, and so cannot cut synchronous work short. */
async function holdingSignals(work: () => void): Promise<void> {
  const held: NodeJS.Signals[] = [];
  const hold = (signal: NodeJS.Signals): void => void held.push(signal);
  const fatal = SIGNALS.filter((signal) => process.listenerCount(signal) === 0);
  for (const signal of fatal) process.on(signal, hold);
  try {
    work();
  } finally {
    // Two turns, so that the loop polls for signals in between.
    await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
    for (const signal of fatal) process.off(signal, hold);
    if (held[0]) process.kill(process.pid, held[0]);
  }
}
