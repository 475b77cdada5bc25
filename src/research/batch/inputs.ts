import { statSync } from 'node:fs';
import { parse } from 'node:path';
import { readScenario, SCENARIOS, SettingError, type Scenario } from '../sim/index.ts';
import { parseTrace, type Trace } from '../sim/traces/index.ts';
import { shorten } from '../sim/traces/lines.ts';
import { readText } from './read-text.ts';

export const loadTrace = (path: string): Trace => parseTrace(readText(path), path);

/** V8 gives the position of most faults, and quotes the text around the others. */
function syntaxError(path: string, text: string, { message }: Error): SettingError {
  const [, position] = /at position (\d+)/.exec(message) ?? [];
  const cause = message.replace(/ (in JSON )?at position.*/s, '').replace(/\s+/g, ' ');
  const rule = 'JSON has names in double quotes, no comments and no trailing commas.';
  if (position === undefined) return new SettingError(`${path}: ${cause}. ${rule}`);
  const number = text.slice(0, Number(position)).split('\n').length;
  const line = shorten(text.split('\n')[number - 1]?.trim() ?? '');
  return new SettingError(`${path}, line ${number}: ${cause}: \`${line}\`. ${rule}`);
}

function parseJson(path: string): unknown {
  const text = readText(path);
  // A trace has no words outside its comments, but a scenario's names reach the output.
  const garbled = text.split('\n').findIndex((line) => line.includes('\ufffd'));
  if (garbled >= 0) {
    throw new SettingError(
      `${path}, line ${garbled + 1}: it is not UTF-8. Save the file as UTF-8.`,
    );
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw syntaxError(path, text, error as Error);
  }
}

/** A built-in scenario, or a JSON file, which is named after the file unless it has a name. */
export function loadScenario(source: string): Scenario {
  if (Object.hasOwn(SCENARIOS, source)) return readScenario(source);
  const isFile = /[./\\]/.test(source) || statSync(source, { throwIfNoEntry: false })?.isFile();
  if (!isFile) return readScenario(source);
  const json = parseJson(source);
  const isObject = typeof json === 'object' && json !== null && !Array.isArray(json);
  try {
    return readScenario(isObject ? { name: parse(source).name, ...json } : null);
  } catch (error) {
    throw error instanceof SettingError ? new SettingError(`${source}: ${error.message}`) : error;
  }
}
