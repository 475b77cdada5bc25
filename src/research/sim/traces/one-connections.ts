import type { Contact } from '../types.ts';
import { contactTrace } from './contacts.ts';
import type { Format } from './format.ts';
import { amountIn, BrokenLine, fieldsOf, shorten, type Line } from './lines.ts';

/** The other actions of the ONE's `StandardEventsReader`. They concern messages, not links. */
const MESSAGE_ACTIONS = ['C', 'S', 'DE', 'A', 'DR', 'R'];

interface Change {
  time: number;
  a: number;
  b: number;
  isUp: boolean;
  /** Two hosts may be joined on several interfaces at once. */
  link: string;
}

/** The ONE drops a group's prefix: "p12" and "12" are one host. */
function hostIn(line: Line, field = ''): number {
  const [, address] = /^\D*(\d{1,15})$/.exec(field) ?? [];
  if (address) return Number(address);
  throw new BrokenLine(line, `the host "${shorten(field)}" is not a number or a name such as p12`);
}

function changeIn(line: Line): Change[] {
  const fields = fieldsOf(line);
  const [when, action = '', first, second, state = '', via = ''] = fields;
  const time = amountIn(line, when, 'time');
  if (MESSAGE_ACTIONS.includes(action)) return [];
  if (action !== 'CONN') throw new BrokenLine(line, `there is no action "${shorten(action)}"`);
  if (fields.length < 5 || fields.length > 6) {
    throw new BrokenLine(line, `it has ${fields.length} fields`);
  }
  if (!/^(up|down)$/i.test(state)) {
    throw new BrokenLine(line, `"${shorten(state)}" is neither up nor down`);
  }
  const [a, b] = [hostIn(line, first), hostIn(line, second)];
  const link = `${Math.min(a, b)} ${Math.max(a, b)} ${via}`;
  return [{ time, a, b, isUp: state.toLowerCase() === 'up', link }];
}

export const oneConnections: Format = {
  title: 'a connection trace of the ONE',
  expects: '"time CONN host host up" or "time CONN host host down", and perhaps an interface',

  resembles: (line) => ['CONN', ...MESSAGE_ACTIONS].includes(fieldsOf(line)[1] ?? ''),

  read(lines) {
    const changes = lines.flatMap(changeIn).sort((p, q) => p.time - q.time);
    const contacts: Contact[] = [];
    const open = new Map<string, Contact>();
    for (const { time, a, b, isUp, link } of changes) {
      const contact = open.get(link);
      if (isUp && !contact) {
        const begun = { a, b, start: time, end: Infinity };
        open.set(link, begun);
        contacts.push(begun);
      } else if (!isUp && contact) {
        contact.end = time;
        open.delete(link);
      }
    }
    return contactTrace(contacts);
  },
};
