import { SettingError } from '../../src/research/sim/index.ts';
import type { Paper } from '../paper.ts';
import { arathi } from './arathi.ts';
import { clir } from './clir/index.ts';
import { denko } from './denko/index.ts';
import { lim } from './lim.ts';

export const PAPERS: Paper[] = [lim, denko, arathi, clir];

/** The papers cut down to the figures named. A paper's name stands for all of its figures. */
export function choosePapers(names: string[]): Paper[] {
  if (names.length === 0) return PAPERS;
  const valid = PAPERS.flatMap(({ name, figures }) => [name, ...figures.map((one) => one.name)]);
  const unknown = names.find((name) => !valid.includes(name));
  if (unknown !== undefined) {
    throw new SettingError(
      `There is no paper or figure "${unknown}". They are ${valid.join(', ')}.`,
    );
  }
  return PAPERS.map((paper) => ({
    ...paper,
    figures: paper.figures.filter(({ name }) => names.includes(paper.name) || names.includes(name)),
  })).filter(({ figures }) => figures.length > 0);
}
