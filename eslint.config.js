import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

const nodeGlobals = ['Buffer', 'URL', 'console', 'performance', 'process', 'setTimeout', 'clearTimeout'];

export default defineConfig({ ignores: ['dist'] }, js.configs.recommended, ts.configs.recommended, {
  languageOptions: { globals: Object.fromEntries(nodeGlobals.map((name) => [name, 'readonly'])) },
  rules: {
    eqeqeq: 'error',
    // Source text is held as bytes, so patterns name control characters on purpose.
    'no-control-regex': 'off',
    'prefer-const': ['error', { destructuring: 'all' }],
    '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
  },
});
