import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Core's folders, lowest first. Each may import only from those before it. */
const layers = [
  'values',
  'formats',
  'pixels',
  'automatic',
  'errors',
  'runtime',
  'device',
  'enumeration',
  'transaction',
  'media',
  'negotiation',
  'pipeline',
  'capture',
  'output',
  'sensor',
  'discovery',
  'scopes',
  'camera',
];

const reachingOut = [
  { regex: '^@rx-v4l2/[^/]+/', message: "Use a package's public entry point." },
  { regex: '/packages/|^(\\.\\./)+(ioctl|core|picture|testing|cli)/', message: 'Import another package by its name.' },
];

/** `allowed` is a pattern for the packages that these files may import. */
const boundary = (files, allowed, more = []) => ({
  files: [files],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          ...reachingOut,
          { regex: `^(?!\\.|(${allowed})$)`, message: `Only ${allowed} may be imported here.` },
          ...more,
        ],
      },
    ],
  },
});

const core = '@rx-v4l2/ioctl|rxjs|tinyqueue|fastest-levenshtein';

export default defineConfig(
  globalIgnores(['**/dist', 'packages/picture/src/simd/binary.js']),
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, linterOptions: { reportUnusedDisableDirectives: 'error' } },
  {
    files: ['packages/*/src/**/*.ts', 'examples/src/**/*.ts', 'bench/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createTypeScriptImportResolver({ project: './tsconfig.json' })],
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      // A task passes on whatever was thrown at it.
      '@typescript-eslint/only-throw-error': ['error', { allowThrowingUnknown: true }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  boundary('packages/ioctl/src/**', 'node:.*|koffi|fastest-levenshtein'),
  ...layers.map((layer, index) =>
    boundary(`packages/core/src/${layer}/**`, core, [
      {
        regex: `^(\\.\\./)+(${[...layers.slice(index + 1), 'index'].join('|')})\\b`,
        message: `${layer} is below that layer.`,
      },
    ]),
  ),
  {
    files: ['packages/core/src/**'],
    rules: {
      'no-restricted-globals': ['error', 'Promise', 'setTimeout', 'setInterval', 'setImmediate', 'queueMicrotask'],
      'no-restricted-syntax': [
        'error',
        { selector: ':function[async=true]', message: 'Marble tests cannot drive a Promise. Write a Task.' },
      ],
    },
  },
  boundary(
    'packages/testing/src/**',
    '@rx-v4l2/(ioctl|core)|rxjs|zod|jpeg-js|json-stringify-pretty-compact|node:(fs|buffer)',
  ),
  boundary('packages/picture/src/**', '@rx-v4l2/(ioctl|core)|rxjs|sharp|node:module'),
  // Only video runs a program and writes files.
  boundary('packages/picture/src/video/**', '@rx-v4l2/(ioctl|core)|rxjs|node:.*'),
  boundary('packages/cli/src/**', '@rx-v4l2/(ioctl|core|picture|testing)|rxjs|commander|node:.*'),
  boundary('examples/src/**', '@rx-v4l2/(core|picture|testing)|rxjs(/testing|-for-await)?|@viz-js/viz|node:.*'),
  { files: ['packages/cli/bin/*.js', '**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['**/viewer-page/**'], languageOptions: { globals: globals.browser } },
  { files: ['**/test/**', 'lab/board-test/**', 'test-support/**'], languageOptions: { globals: globals.jest } },
);
