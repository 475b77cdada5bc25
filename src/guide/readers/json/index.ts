import type { Draft } from '../draft.ts';
import type { Report } from '../report.ts';
import { readFrab } from './frab.ts';
import { pretalxTalks, readPretalx } from './pretalx.ts';
import { readSessionize, sessionizeSessions } from './sessionize.ts';
import { isNode, node, parseJson } from './tree.ts';

export function readJson(source: string, report: Report): Draft {
  const root = parseJson(source, report);
  const schedule = node(node(root).schedule ?? root);
  if (isNode(schedule.conference)) return readFrab(schedule, 'frab JSON', report);
  if (sessionizeSessions(root).length > 0) return readSessionize(root, report);
  if (pretalxTalks(root).length > 0) return readPretalx(root, report);
  report.fail(
    null,
    'this JSON holds no schedule from frab, pretalx or Sessionize. ' +
      'Give their schedule.json or "All" view, or a sheet saved as CSV.',
  );
}
