import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Each part, and the parts that it may import. Imports point towards `core`. */
const layers = {
  'src/core': [],
  'src/schemes': ['core'],
  'src/sim': ['core', 'schemes'],
  'src/trust': [],
  'src/store': ['core', 'trust'],
  'src/mesh': ['core', 'trust'],
  'src/page': ['core', 'schemes', 'trust', 'store', 'mesh'],
  'src/gateway': ['core', 'schemes', 'trust', 'mesh', 'signaling'],
  'src/testing': ['core', 'schemes', 'trust', 'mesh', 'page', 'gateway'],
  'src/guide': ['core', 'page', 'gateway'],
  'src/lab': [
    'core',
    'schemes',
    'sim',
    'trust',
    'store',
    'mesh',
    'page',
    'gateway',
    'guide',
    'testing',
    'signaling',
  ],
  'src/batch': ['core', 'schemes', 'sim', 'gateway', 'testing'],
  'src/cli': [
    'core',
    'schemes',
    'trust',
    'sim',
    'batch',
    'gateway',
    'guide',
    'lab',
    'testing',
    'signaling',
  ],
  sw: ['core', 'trust', 'store', 'mesh'],
  signaling: ['mesh'],
};
const nameOf = (folder) => folder.replace('src/', '');

const layering = Object.entries(layers).map(([folder, allowed]) => {
  const barred = Object.keys(layers)
    .map(nameOf)
    .filter((name) => name !== nameOf(folder) && !allowed.includes(name));
  const patterns = [
    {
      regex: `^(\\.\\./)+(src/)?(${barred.join('|')})/`,
      message: `${folder} may import only: ${allowed.join(', ') || 'itself'}.`,
    },
  ];
  return {
    files: [`${folder}/**/*.ts`],
    ignores: ['**/*.test.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
});

const impure = 'Pure code gets time and chance from its driver, and never waits.';

export default defineConfig(
  { ignores: ['dist', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  ts.configs.strict,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['{src,sw,signaling}/**/*.ts'],
    ignores: ['**/*.test.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  layering,
  {
    files: ['src/{core,schemes,sim}/**/*.ts'],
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
