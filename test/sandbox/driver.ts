import { expect } from 'vitest'
import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { CONTRADICTIONS } from '../protocol/contradictions.ts'
import { createValidator } from '../support/openapi.ts'
import { hasReference } from '../support/reference.ts'

const validator = hasReference ? createValidator(CONTRADICTIONS) : undefined

export const MINUTE = 60_000
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR
export const REDIRECT_URL = 'adobepass://ios.app'
export const FORM = { 'Content-Type': 'application/x-www-form-urlencoded' }

export const base64 = (value) =>
  Buffer.from(typeof value === 'string' ? value : JSON.stringify(value)).toString('base64')
export const DEVICE_INFO = base64({ model: 'Télé 📺', osName: 'Linux' })

export function setUp(options = {}) {
  const clock = createVirtualClock()
  return { clock, sandbox: createSandbox({ clock, keyBits: 512, ...options }) }
}

/**
 * A bare app that speaks the protocol by hand. A header set to `undefined` is left out. Each answer must fit Adobe's
 * OpenAPI files, unless the test `hasFaults` that break them on purpose.
 */
export async function connect(sandbox, options = {}) {
  const { requestor = 'EXAMPLE', device = 'tv-1', statement = sandbox.softwareStatement, http = sandbox.http } = options

  async function send(method, path, headers, body = undefined, signal = undefined) {
    const given = Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined))
    const request = { method, url: sandbox.baseUrl + path, headers: given, body, signal }
    const response = await http(request)
    if (!options.hasFaults && validator?.operationOf(request))
      expect(validator.checkResponse(request, response)).toEqual([])
    return {
      ...response,
      get json() {
        return JSON.parse(response.body)
      },
    }
  }

  const register = (body = { software_statement: statement }, headers = {}) =>
    send(
      'POST',
      '/o/client/register',
      { 'Content-Type': 'application/json', 'X-Device-Info': DEVICE_INFO, ...headers },
      JSON.stringify(body),
    )
  const { client_id, client_secret } = options.credentials ?? (await register()).json
  const token = (fields = {}) =>
    send(
      'POST',
      '/o/client/token',
      FORM,
      String(new URLSearchParams({ client_id, client_secret, grant_type: 'client_credentials', ...fields })),
    )
  let accessToken
  const refresh = async () => void (accessToken = (await token()).json.access_token)
  await refresh()

  const headersWith = (headers) => ({
    Authorization: `Bearer ${accessToken}`,
    'AP-Device-Identifier': `fingerprint ${base64(device)}`,
    'X-Device-Info': DEVICE_INFO,
    ...options.headers,
    ...headers,
  })
  const root = `/api/v2/${encodeURIComponent(requestor)}`
  const get = (path, headers = {}, signal = undefined) =>
    send('GET', root + path, headersWith(headers), undefined, signal)
  const post = (path, fields, headers = {}) =>
    send('POST', root + path, headersWith({ ...FORM, ...headers }), String(new URLSearchParams(fields)))
  const decide = (kind, provider, resources, headers = {}) =>
    send(
      'POST',
      `${root}/decisions/${kind}/${encodeURIComponent(provider)}`,
      headersWith({ 'Content-Type': 'application/json', ...headers }),
      JSON.stringify({ resources }),
    )
  const start = async (mvpd = 'cablevue', fields = {}) =>
    (await post('/sessions', { mvpd, domainName: 'example.tv', redirectUrl: REDIRECT_URL, ...fields })).json

  return {
    credentials: { client_id, client_secret },
    send,
    register,
    token,
    refresh,
    get,
    post,
    decide,
    start,
    signIn: async (provider = 'cablevue', account = undefined) =>
      sandbox.login((await start(provider)).url, { account }),
    profiles: async (path = '', headers = {}) => (await get(`/profiles${path}`, headers)).json.profiles,
    play: async (resource = 'news', provider = 'cablevue', headers = {}) =>
      (await decide('authorize', provider, [resource], headers)).json.decisions[0],
    async logout(provider = 'cablevue', headers = {}) {
      const path = `/logout/${encodeURIComponent(provider)}?redirectUrl=${encodeURIComponent(REDIRECT_URL)}`
      return (await get(path, headers)).json.logouts[provider]
    },
  }
}

export async function setUpApp({ hasFaults = false, ...options } = {}) {
  const { clock, sandbox } = setUp(options)
  return { clock, sandbox, app: await connect(sandbox, { hasFaults }) }
}
