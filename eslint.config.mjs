import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { importDirection } from './lint/import-direction.mjs';
import { noImportCircle } from './lint/no-import-circle.mjs';

export default defineConfig(
  { ignores: ['dist/', 'test/.cache/'] },
  js.configs.recommended,
  {
    files: ['lib/**/*.{ts,tsx}', 'examples/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-non-null-assertion': 'error',
      // Libraries that are slow to load, or optional, are required on first need.
      '@typescript-eslint/no-require-imports': 'off',
      // The engine's promise-returning calls are `async` so that a misuse rejects and never throws.
      '@typescript-eslint/require-await': 'off',
      // What a user's code threw is passed on as it is.
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
      '@typescript-eslint/only-throw-error': 'off',
      // A method may ignore an argument that its overrides use.
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['lib/**/*.ts'],
    plugins: { stemflow: { rules: { 'import-direction': importDirection, 'no-import-circle': noImportCircle } } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'stemflow/import-direction': 'error',
      'stemflow/no-import-circle': 'error',
    },
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', performance: 'readonly', gc: 'readonly' } },
  },
  {
    files: ['test/**/*.ts'],
    extends: [tseslint.configs.recommended],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
);
