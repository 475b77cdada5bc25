import { parseAllDocuments } from 'yaml';
import { quote, type Report } from '../report.ts';
import { lineAt } from '../text.ts';

const MAX_YAML_CHARS = 10_000_000;

export function isYaml(text: string): boolean {
  const head = text.slice(0, 20_000).replace(/^(?:\s*(?:#.*|---|%YAML.*)?\n)+/, '');
  return (
    /^\s*(?:- +\{?|-\n +)?["']?[\p{L}\d_ -]+["']?:(?: |\n)/u.test(head) &&
    /^(?: *- +\{? ?| +)["']?[\p{L}_][\p{L}\d_ -]*["']?: /mu.test(head)
  );
}

export function parseYaml(source: string, report: Report): unknown {
  if (source.length > MAX_YAML_CHARS)
    report.fail(null, 'this YAML is over the limit of 10 MB. Export only the programme.');
  // Every value stays as written, so that 9.30 is not 9.3, nor "no" false.
  const documents = parseAllDocuments(source, {
    schema: 'failsafe',
    merge: true,
    uniqueKeys: false,
  });
  for (const { errors } of documents) {
    if (errors[0])
      report.fail(lineAt(source, errors[0].pos[0]), `the YAML is not valid (${errors[0].code}).`);
  }
  try {
    const values = documents.map((each): unknown => each.toJS({ maxAliasCount: 10_000 }));
    return values.length > 1 ? values : values[0];
  } catch (error) {
    report.fail(null, `the YAML cannot be read: ${quote((error as Error).message)}.`);
  }
}
