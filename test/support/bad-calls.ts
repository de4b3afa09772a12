/** Each way to give a method a bad argument: its name, then the arguments. */
export const BAD_CALLS = [
  ...['', ' ', undefined, null, 7, {}].map((id) => ['setRequestor', id]),
  ...[{ forced: true }, { force: 'yes' }, { skipPicker: 1 }, 'cablevue'].map((given) => ['getAuthentication', given]),
  ...['', undefined, 7, { id: 'cablevue' }].map((id) => ['setSelectedProvider', id]),
  ...['getAuthorization', 'checkAuthorization'].flatMap((method) => [
    ...['', undefined, null, 7, ['news'], 'x'.repeat(64 * 1024 + 1)].map((resource) => [method, resource]),
    ...[{ signal: true }, { signal: {} }].map((given) => [method, 'news', given]),
  ]),
  ...[undefined, 'news', [''], ['news', null], Array(1001).fill('news')].map((list) => [
    'checkPreauthorizedResources',
    list,
  ]),
  ...[{ cached: false }, { cache: 'no' }].map((given) => ['checkPreauthorizedResources', ['news'], given]),
  ...[[''], [undefined], [7], ['TTL_AUTHZ'], ['TTL_AUTHZ', '']].map((values) => ['getMetadata', ...values]),
]

/** What an app may hand to `handleExternalURL`, beginning with React Native's first link. */
export const FOREIGN_URLS = [
  null,
  undefined,
  '',
  7,
  {},
  '%',
  'https://elsewhere.test/',
  'adobepass://ios.app.example',
  `https://elsewhere.test/?${'x'.repeat(300_000)}`,
]
