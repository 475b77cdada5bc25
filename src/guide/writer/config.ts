import * as v from 'valibot';
import { GuideError } from './failure.ts';
import type { Folder } from './folder.ts';
import { isLanguage } from './language.ts';
import { isColour } from './theme.ts';

export const CONFIG = 'guide.json';

const text = v.pipe(
  v.string('must be text'),
  v.transform((words) => words.replace(/\p{Cc}+/gu, ' ')),
  v.trim(),
  v.nonEmpty('cannot be empty'),
);
const colour = v.pipe(text, v.check(isColour, 'must be an opaque colour, such as "#0a6c74"'));
const SHARE = "must be a number from 0 to 1: a share of the map's width or height";
const share = v.pipe(v.number(SHARE), v.minValue(0, SHARE), v.maxValue(1, SHARE));
const language = v.pipe(
  text,
  v.transform((tag) => tag.replaceAll('_', '-')),
  v.check(isLanguage, 'must be a language tag, such as "de" or "pt-BR"'),
);

/** Valibot would take an array for an object. */
const braces = v.custom<Record<string, unknown>>(
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  'must be an object, in { }',
);
const list = <T extends v.GenericSchema>(item: T): v.ArraySchema<T, string> =>
  v.array(item, 'must be a list, in [ ]');
const table = <T>(
  value: v.GenericSchema<unknown, T>,
): v.GenericSchema<unknown, Record<string, T>> => v.pipe(braces, v.record(v.string(), value));

function object<T extends v.ObjectEntries>(
  entries: T,
): v.GenericSchema<unknown, v.InferOutput<v.StrictObjectSchema<T, undefined>>> {
  const unknownKey = `is not known. The keys are ${Object.keys(entries).join(', ')}`;
  return v.pipe(
    braces,
    v.strictObject(entries, ({ expected }) => (expected === 'never' ? unknownKey : 'is missing')),
  );
}

const attachment = v.pipe(
  object({
    title: v.optional(text),
    file: v.optional(text),
    url: v.optional(v.pipe(text, v.regex(/^https?:\/\/\S+$/i, 'must be a full https:// address'))),
  }),
  v.check(({ file, url }) => !file !== !url, 'must have either "file" or "url"'),
);

const map = object({
  file: text,
  title: v.optional(text),
  markers: v.optional(list(object({ name: text, x: share, y: share }))),
});

const schema = object({
  title: v.optional(text),
  tagline: v.optional(text),
  language: v.optional(language),
  colour: v.optional(colour),
  darkColour: v.optional(colour),
  logo: v.optional(text),
  strings: v.optional(table(v.string('must be text'))),
  maps: v.optional(list(map)),
  attachments: v.optional(table(list(attachment))),
});

export type Config = v.InferOutput<typeof schema>;

export function readConfig(folder: Folder | undefined): Config {
  if (!folder?.has(CONFIG)) return {};
  const name = folder.nameOf(CONFIG);
  const result = v.safeParse(schema, parseJson(folder.readText(CONFIG), name));
  if (result.success) return result.output;
  const [{ path = [], message }] = result.issues;
  const keys = path.map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  throw new GuideError(`${name}: ${keys.join('').slice(1) || 'the file'} ${message}.`);
}

function parseJson(source: string, name: string): unknown {
  try {
    return JSON.parse(source);
  } catch (error) {
    const [cause = '', position] = (error as Error).message.split(/(?: in JSON)? at position /);
    const line = position && source.slice(0, parseInt(position)).split('\n').length;
    const place = line ? `${name}, line ${line},` : name;
    const detail = cause.replace(/ is not valid JSON$/, '').replace(/\s+/g, ' ');
    throw new GuideError(`${place} is not valid JSON: ${detail}.`);
  }
}
