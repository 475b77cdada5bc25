import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { createProgram } from '../src/cli/program.ts';
import { EVICTIONS } from '../src/schemes/eviction/table.ts';
import { SCHEME_NAMES } from '../src/schemes/table.ts';
import { METRICS, SCENARIOS, SETTING_RULES } from '../src/research/sim/index.ts';
import { OWN_PATHS } from '../src/content/paths.ts';

// A line may be added to these snapshots. One that goes or changes breaks somebody's program.

const ROOT = join(import.meta.dirname, '..');
const ENTRIES = {
  hopcache: 'src/index.ts',
  'hopcache/sw': 'sw/public.ts',
  'hopcache/vite': 'src/server/vite.ts',
  'hopcache/server': 'src/server.ts',
  'hopcache/sim': 'src/research/sim/public.ts',
  'hopcache/testing': 'src/testing/index.ts',
};

const snapshot = (lines, name) =>
  expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(`public/${name}.txt`);

test('the exports, and their members and parameters', async () => {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  const program = ts.createProgram(
    Object.values(ENTRIES).map((path) => join(ROOT, path)),
    options,
  );
  const checker = program.getTypeChecker();
  const isOurs = ({ declarations = [] }) =>
    declarations.some((each) => !each.getSourceFile().fileName.includes('node_modules'));
  const isOptional = (symbol) => symbol.flags & ts.SymbolFlags.Optional;
  const parametersOf = (type) =>
    [...type.getCallSignatures(), ...type.getConstructSignatures()]
      .slice(0, 1)
      .map(({ parameters }) =>
        parameters.map(
          ({ valueDeclaration: each }) =>
            (ts.isIdentifier(each.name) ? each.name.text : '{}') +
            (checker.isOptionalParameter(each) ? '?' : ''),
        ),
      )
      .map((names) => `(${names.join(', ')})`)
      .join('');
  const lines = Object.entries(ENTRIES).flatMap(([entry, path]) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(join(ROOT, path))))
      .flatMap((exported) => {
        const symbol =
          exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
        const name = `${entry} ${exported.name}`;
        const members =
          symbol.flags & ts.SymbolFlags.Type
            ? checker.getDeclaredTypeOfSymbol(symbol).getProperties()
            : [];
        return [
          name +
            (symbol.flags & ts.SymbolFlags.Value
              ? parametersOf(checker.getTypeOfSymbol(symbol))
              : ''),
          ...members
            .filter((member) => isOurs(member) && !member.name.startsWith('#'))
            .map(
              (member) =>
                `${name}.${member.name}${isOptional(member) ? '?' : ''}${parametersOf(checker.getNonNullableType(checker.getTypeOfSymbol(member)))}`,
            ),
        ];
      }),
  );
  await snapshot(lines.sort(), 'exports');
}, 120_000);

test('the commands and their flags', async () => {
  const linesOf = (command, above = '') => {
    const name = `${above} ${command.name()}`.trim();
    return [
      `${name} ${command.usage()}`,
      ...command.options.map(({ flags }) => `${name} ${flags}`),
      ...command.commands.flatMap((each) => linesOf(each, name)),
    ];
  };
  await snapshot(linesOf(createProgram()).sort(), 'flags');
});

test('the routes, and the names that flags take', async () => {
  const names = {
    route: Object.values(OWN_PATHS),
    scheme: SCHEME_NAMES,
    eviction: Object.keys(EVICTIONS),
    scenario: Object.keys(SCENARIOS),
    setting: Object.keys(SETTING_RULES),
    metric: Object.keys(METRICS),
  };
  await snapshot(
    Object.entries(names)
      .flatMap(([kind, all]) => all.map((name) => `${kind} ${name}`))
      .sort(),
    'names',
  );
});
