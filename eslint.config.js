import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import tseslint from 'typescript-eslint'

const forbidImports = (...patterns) => ({
  'no-restricted-imports': ['error', { patterns: patterns.map(([regex, message]) => ({ regex, message })) }],
})
// The rule above reads only import and export statements.
const noImportCalls = { selector: 'ImportExpression, TSImportType', message: 'Use an import statement here.' }
const ambient = ['window', 'document', 'location', 'navigator', 'localStorage', 'fetch', 'process', 'console']
const timeAndChance = ['Date', 'setTimeout', 'setInterval', 'performance', 'crypto', 'globalThis']
const onlyXState = ['^(?!\\.|xstate$)', 'Machines import xstate only.']
const noOuterLayers = ['(^|/)(adapters|src)/', 'Machines know neither adapters nor src.']

export default defineConfig(
  { ignores: ['**/dist'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      eqeqeq: ['error', 'always', { null: 'ignore' }],
    },
  },
  {
    // Apps for other tools and engines, whose globals ESLint does not know. Their tests would catch a wrong name.
    files: ['test/platforms/apps/**', 'docs/examples/jest/**'],
    rules: { 'no-undef': 'off', '@typescript-eslint/no-require-imports': 'off' },
  },
  { files: ['**/*.jsx'], languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } },
  {
    files: ['machines/**', 'adapters/**', 'src/**'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    files: ['machines/**'],
    rules: {
      ...forbidImports(onlyXState, noOuterLayers),
      'no-restricted-globals': ['error', ...ambient, ...timeAndChance],
      'no-restricted-syntax': [
        'error',
        noImportCalls,
        { selector: ':function[async=true]', message: 'A workflow belongs in the chart; an actor does one step.' },
      ],
    },
  },
  {
    // A chart's type is what `setup` infers.
    files: ['machines/*/**'],
    ignores: ['machines/domain/**'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'off' },
  },
  {
    files: ['src/inspect/**'],
    rules: forbidImports(['(^|/)demo/', 'The inspector does not know the demo. What both serve is in src/pages.']),
  },
  {
    files: ['machines/domain/**'],
    rules: forbidImports(['^(?!\\./)', 'The domain imports nothing outside itself.']),
  },
  {
    files: ['adapters/**', 'src/sandbox/**'],
    rules: { 'no-restricted-syntax': ['error', noImportCalls] },
  },
  {
    files: ['adapters/**'],
    rules: forbidImports(
      ['(^|/)src/|^tve-enabler', 'Adapters do not know src.'],
      ['(^|/)machines/(?!domain/)|^xstate', 'Adapters import machines/domain only.'],
    ),
  },
  {
    files: ['src/sandbox/**'],
    rules: forbidImports([
      '(^|/)(adapters|client)/|(^|/)machines(?!/domain/platform)|^tve-enabler',
      'The sandbox is a separate witness: it shares only the platform ports with the client.',
    ]),
  },
)
