import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { cliPath } from '../../src/testing/server.ts';
import { importSchedule, medianMs, scheduleFile } from '../guide.ts';
import type { Part, Result } from '../part.ts';
import { SCHEDULE_NAME } from '../schedules.ts';

type Import = (schedule: string, out: string, times: number) => Promise<unknown>;

const runCommand: Import = (schedule, out) =>
  promisify(execFile)(process.execPath, [cliPath(), 'guide', schedule, '--out', out]);

export const guideImport: Part = {
  title: `the time to import ten times ${SCHEDULE_NAME}`,
  rounds: 3,
  async measure(stage, rounds) {
    const [small, large] = [await scheduleFile(stage), await scheduleFile(stage, 10)];
    const result: Result = { basis: [], figures: [] };

    async function compare(name: string, run: Import): Promise<void> {
      const timeOf = async (schedule: string, times: number): Promise<number> => {
        const out = await stage.folderOf();
        const startMs = performance.now();
        await run(schedule, out, times);
        return performance.now() - startMs;
      };
      await timeOf(small, 1);
      const [onceMs, tenfoldMs]: [number[], number[]] = [[], []];
      for (let round = 0; round < rounds; round++) {
        onceMs.push(await timeOf(small, 1));
        tenfoldMs.push(await timeOf(large, 10));
      }
      const once = medianMs(`${name}, 1,007 sessions`, onceMs);
      const tenfold = medianMs(`${name}, 10,070 sessions`, tenfoldMs);
      result.basis.push(once, tenfold);
      const value = tenfold.value / once.value;
      result.figures.push({ name, value, unit: '×', target: { atMost: 12 } });
    }

    await compare('the command', runCommand);
    // Starting Node and loading parsers cost both sizes the same, which flatters the command.
    await compare('writeGuide, warmed up', importSchedule);
    return result;
  },
};
