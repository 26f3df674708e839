import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import ts from 'typescript-eslint';

const ROOT = dirname(fileURLToPath(import.meta.url));
const AGENTS = ['dso', 'vpp', 'data-center'];

/** In the order that data flows. A layer imports only from those before it. */
const LAYERS = [
  'protocol',
  'agents',
  'orchestrator/input',
  'orchestrator/swarm',
  'orchestrator/results',
  'orchestrator/analysis',
  'orchestrator/report',
  'orchestrator/workflows',
  'deploy',
  'orchestrator/index',
  'orchestrator/cli',
];

/** Exact by the language's standard, or compared across Node versions by test/versions. */
const PORTABLE_MATH =
  'abs|ceil|floor|round|trunc|sign|min|max|sqrt|imul|clz32|PI|SQRT2|SQRT1_2|LN2|exp|log|log1p|log2|log10|sin|cos|atan|atan2|acos';
const UNPORTABLE_ARITHMETIC = [
  "[operator='**']",
  "[operator='**=']",
  `MemberExpression[object.name='Math']:not([property.name=/^(${PORTABLE_MATH})$/])`,
  "VariableDeclarator[init.name='Math']",
].map((selector) => ({
  selector,
  message: 'This may differ between Node versions. Use agents/common/numbers.ts or random.ts.',
}));

function placeOf(file) {
  const path = relative(ROOT, file).replaceAll(sep, '/');
  const layer = LAYERS.findIndex((name) => [`${name}/`, `${name}.`].some((start) => path.startsWith(start)));
  return { layer, agent: AGENTS.find((name) => path.startsWith(`agents/${name}/`)) };
}

/** Unlike no-restricted-imports, this resolves each path and also sees `import()`. */
function checkLayers(context) {
  const own = placeOf(context.filename);
  const check = ({ source }) => {
    if (!source?.value?.startsWith('.')) return;
    const target = placeOf(resolve(dirname(context.filename), source.value));
    const report = (message) => context.report({ node: source, message });
    if (own.layer < 0 || target.layer < 0)
      report('Both files must be in one of the LAYERS of eslint.config.js.');
    else if (target.layer > own.layer)
      report(`${LAYERS[own.layer]} may not import from ${LAYERS[target.layer]}.`);
    else if (own.layer === target.layer && target.agent && target.agent !== own.agent)
      report(`Only agents/${target.agent} and the orchestrator may import that agent's code.`);
  };
  return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
}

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
    plugins: { project: { rules: { layers: { create: checkLayers } } } },
    rules: {
      'project/layers': 'error',
      'no-restricted-syntax': ['error', ...UNPORTABLE_ARITHMETIC],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
);
