import { basename, dirname, join, resolve, sep } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Each part, and the parts that it may import. Imports point towards `core`. */
const layers = {
  'src/core': [],
  'src/schemes': ['core'],
  'src/content': ['core'],
  'src/peer': ['core', 'content'],
  'src/browser': ['core', 'schemes', 'content', 'peer'],
  'src/server': ['core', 'schemes', 'content', 'peer', 'signaling'],
  'src/testing': ['core', 'schemes', 'content', 'peer', 'browser', 'server'],
  'src/guide': ['core', 'browser', 'server'],
  'src/research/sim': ['core', 'schemes'],
  'src/research': ['core', 'schemes', 'content', 'peer', 'browser', 'server', 'guide', 'testing'],
  'src/cli': ['core', 'schemes', 'content', 'server', 'guide', 'research', 'testing', 'signaling'],
  sw: ['core', 'content', 'peer', 'browser'],
  signaling: ['peer'],
};

const partOf = (file) =>
  Object.keys(layers).find((part) => file.startsWith(join(import.meta.dirname, part, sep)));

/** Resolves each import, since folders in different parts share names such as `signaling`. */
const layering = {
  create(context) {
    const part = partOf(context.filename);
    const check = ({ source }) => {
      if (!part || !source?.value?.startsWith('.')) return;
      const target = partOf(resolve(dirname(context.filename), source.value));
      const allowed = [basename(part), ...layers[part]];
      const names = target?.split('/') ?? [];
      if (!target || names.some((name) => allowed.includes(name))) return;
      context.report({ node: source, message: `${part} may import only: ${allowed.join(', ')}.` });
    };
    return {
      'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check,
    };
  },
};

const impure = 'Pure code gets time and chance from its driver, and never waits.';

export default defineConfig(
  { ignores: ['dist', '.releases', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  ts.configs.strict,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['{src,sw,signaling}/**/*.ts'],
    ignores: ['**/*.test.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { hopcache: { rules: { layering } } },
    rules: {
      'hopcache/layering': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['src/{core,schemes,research/sim}/**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['Date', 'Promise'].map((name) => ({ name, message: impure })),
      ],
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random', message: impure },
      ],
      'no-restricted-syntax': [
        'error',
        { selector: ':function[async=true]', message: impure },
        { selector: 'Program > VariableDeclaration[kind="let"]', message: 'No module state.' },
      ],
    },
  },
);
