import type { Draft } from '../draft.ts';
import { quote, type Report } from '../report.ts';
import { readFrab } from './frab.ts';
import { readList } from './list.ts';
import { pretalxTalks, readPretalx } from './pretalx.ts';
import { readSessionize, sessionizeSessions } from './sessionize.ts';
import { fieldsOf, list, node, nodes, text } from './tree.ts';

/** Reads what a file of JSON, YAML or JavaScript holds. `syntax` says which. */
export function readTree(root: unknown, syntax: string, report: Report): Draft {
  const schedule = node(node(root).schedule ?? root);
  const days = nodes(node(schedule.conference).days ?? schedule.days);
  if (schedule.conference && days.some(({ rooms }) => fieldsOf(rooms).length > 0))
    return readFrab(schedule, `frab ${syntax}`, text(node(node(root).generator).name), report);
  if (sessionizeSessions(root).length > 0) return readSessionize(root, report);
  if (pretalxTalks(root).length > 0) return readPretalx(root, report);
  if (text(node(node(root).links).next))
    report.fail(
      null,
      'this is one page of several from an API. Ask it for all the sessions at once.',
    );
  const keys = fieldsOf(list(root)[0] ?? root)
    .slice(0, 8)
    .map(([key]) => quote(key));
  return (
    readList(root, `a list in ${syntax}`, report) ??
    report.fail(
      null,
      `this ${syntax} holds no list of sessions with a field such as "start" or "date".` +
        (keys.length > 0
          ? ` It opens with ${keys.join(', ')}. --column start=FIELD names another.`
          : ''),
    )
  );
}
