import * as v from 'valibot';
import { SettingError } from '../../../schemes/settings.ts';
import type { Scenario } from '../types.ts';
import { findScenario } from './table.ts';

function fields<const T extends v.ObjectEntries>(entries: T): v.StrictObjectSchema<T, string> {
  return v.strictObject(entries, `The fields are ${Object.keys(entries).join(', ')}.`);
}

const text = v.string('It must be a string.');
const value = v.union(
  [v.number(), v.string(), v.boolean()],
  'It must be a number, a string, true or false.',
);
const byName = <T extends v.GenericSchema>(item: T): v.RecordSchema<typeof text, T, string> =>
  v.record(text, item, 'It must be an object.');
const list = <T>(item: v.GenericSchema<T>): v.GenericSchema<T[]> =>
  v.pipe(v.array(item, 'It must be a list.'), v.nonEmpty('It cannot be empty.'));

const settings = v.optional(byName(value));
const labelled = fields({ scheme: text, label: v.optional(text), settings });
const schemes = v.optional(list(v.lazy((input) => (typeof input === 'string' ? text : labelled))));
const about = v.optional(text);

const schema = fields({
  name: v.optional(text, 'custom'),
  about,
  extends: v.optional(text),
  settings,
  schemes,
  schemeSettings: v.optional(byName(byName(value))),
  sweeps: v.optional(byName(fields({ about, vary: byName(list(value)), settings, schemes }))),
});

/** Takes a built-in scenario's name, or parsed JSON. What it extends is merged in. */
export function readScenario(source: unknown): Scenario {
  if (typeof source === 'string') return findScenario(source);
  if (typeof source !== 'object' || source === null || Array.isArray(source)) {
    throw new SettingError('A scenario must be a JSON object.');
  }
  const parsed = v.safeParse(schema, source, { abortEarly: true });
  if (!parsed.success) {
    const [issue] = parsed.issues;
    const fault = issue.received === 'undefined' ? 'is missing' : 'is not valid';
    throw new SettingError(`The scenario's "${v.getDotPath(issue)}" ${fault}. ${issue.message}`);
  }
  const { extends: baseName, ...own } = parsed.output;
  if (baseName === undefined) return own;
  const base = findScenario(baseName);
  const schemeSettings = { ...base.schemeSettings };
  for (const [scheme, values] of Object.entries(own.schemeSettings ?? {})) {
    schemeSettings[scheme] = { ...schemeSettings[scheme], ...values };
  }
  return {
    ...base,
    ...own,
    settings: { ...base.settings, ...own.settings },
    schemeSettings,
    sweeps: { ...base.sweeps, ...own.sweeps },
  };
}
