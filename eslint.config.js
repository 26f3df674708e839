import js from '@eslint/js';
import ts from 'typescript-eslint';

const AGENTS = ['dso', 'vpp', 'data-center'];

function forbidImports(folder, forbidden) {
  const pattern = {
    regex: `^(\\.\\./)+(agents/)?(${forbidden.join('|')})/`,
    message: `${folder}/ may not import from ${forbidden.join(', ')}.`,
  };
  return { files: [`${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] } };
}

const above = ['orchestrator', 'deploy'];

export default ts.config(
  { ignores: ['dist', 'runs'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
    rules: { eqeqeq: 'error' },
  },
  {
    files: ['{protocol,agents,orchestrator,deploy}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  forbidImports('protocol', ['agents', ...above]),
  forbidImports('agents', [...AGENTS, ...above]),
);
