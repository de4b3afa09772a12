import { describe, expect, it } from 'vitest'
import { createWorld } from '../support/world.ts'

const IDENTITY = 'Kq7/wZ+identity/of+the/viewer=='
const eachCharacter = (write) => (text) => [...text].map((character) => write(character.charCodeAt(0))).join('')
const hex = (code, digits) => code.toString(16).padStart(digits, '0')
const inJson = (text) => JSON.stringify(text).slice(1, -1)

/** Each gives the text as it stands between the quotes of a JSON string. */
const SPELLINGS = {
  'as it is': (text) => text,
  'with \\/': (text) => text.replaceAll('/', '\\/'),
  'with \\u': eachCharacter((code) => `\\u${hex(code, 4)}`),
  'in JSON inside JSON': (text) => inJson(text.replaceAll('/', '\\/')),
  'percent-encoded': encodeURIComponent,
  'percent-encoded twice': (text) => encodeURIComponent(encodeURIComponent(text)),
  'with a space for +': (text) => text.replaceAll('+', ' '),
  'with decimal entities': eachCharacter((code) => `&#${code};`),
  'with hexadecimal entities': (text) => text.replaceAll('/', '&#x2F;'),
  'with named entities': (text) => text.replaceAll('/', '&sol;').replaceAll('+', '&plus;'),
  'in capitals': (text) => text.toUpperCase(),
  'over two lines': (text) => `${text.slice(0, 10)}\\r\\n${text.slice(10)}`,
  'in base64': (text) => Buffer.from(text).toString('base64'),
  'in base64url': (text) => Buffer.from(text).toString('base64url'),
}

/** A service that writes `echo()` wherever its answer says ECHO. */
const echoing = (sandbox, echo) => async (request) => {
  const response = await sandbox.http(request)
  return { ...response, body: response.body.replaceAll('ECHO', echo) }
}
const REFUSAL = { status: 400, body: { code: 'odd', message: 'Bad: ECHO', details: 'ECHO', trace: 'trace-1' } }

describe.each(Object.entries(SPELLINGS))('an identity that the service echoes %s', (_, spell) => {
  it('shows in no error and no snapshot', async () => {
    const world = createWorld({ accounts: [{ id: 'basic', attributes: { subject: ['ECHO'], ECHO: 1 } }] })
    const http = echoing(world.sandbox, () => spell(IDENTITY))
    const app = await world.signedIn({ http, sso: { serviceToken: IDENTITY } })
    const { attributes } = app.getSnapshot().profile
    expect(attributes.subject.value).toEqual(['[redacted]'])
    expect(Object.keys(attributes).sort().join(' ')).toBe(
      'channelID householdID maxRating subject upstreamUserID userID zip',
    )

    world.sandbox.fault(REFUSAL)
    expect(await world.failure(app.checkAuthorization('news'))).toMatchObject({
      message: expect.stringMatching(/^(Bad: )?\[redacted\]$/),
      details: '[redacted]',
      trace: 'trace-1',
    })
  })
})

describe('a secret that the failed request did not carry as it is', () => {
  const EMAIL_HASH = '5d41402abc4b2a76b9719d911017c592'
  const sentSecret = ({ requests }) =>
    new URLSearchParams(requests.find(({ endpoint }) => endpoint === 'token').body).get('client_secret')

  it.each([
    ['the software statement', (sandbox) => sandbox.softwareStatement],
    ['the client secret', sentSecret],
    ['the inside of a pass identity', () => EMAIL_HASH],
  ])('is cut out too: %s', async (_, secretOf) => {
    const world = createWorld()
    const http = echoing(world.sandbox, () => secretOf(world.sandbox))
    const app = await world.signedIn({ http, providerId: 'promopass', tempPassIdentity: { email: EMAIL_HASH } })
    world.sandbox.fault(REFUSAL)
    expect((await world.failure(app.checkAuthorization('news'))).message).toBe('Bad: [redacted]')
  })
})

it('an error that quotes the whole request keeps all but its secrets', async () => {
  const world = createWorld()
  const app = await world.signedIn({ sso: { platformToken: IDENTITY } })
  world.sandbox.fault({ error: 'authorization_denied_by_mvpd', inDecision: true, echo: true })
  const { details } = await world.failure(app.checkAuthorization('news'))
  expect(details.split('\n')).toEqual(
    expect.arrayContaining([
      'authorization: Bearer [redacted]',
      'adobe-subject-token: [redacted]',
      'content-type: application/json',
    ]),
  )
})

it('an identity that has been renewed since its request left is cut out too', async () => {
  const world = createWorld()
  let issued = 0
  const app = await world.signedIn({ sso: { serviceToken: () => `${++issued}-${IDENTITY}` } })
  world.sandbox.fault({ status: 503 })
  const first = world.failure(app.checkAuthorization('news'))
  const stop = world.sandbox.onRequest(({ status }) => {
    if (status === 503) return void app.checkAuthorization('movies')
    stop()
    world.sandbox.fault({ error: 'authorization_denied_by_mvpd', echo: true })
  })
  expect((await first).details.split('\n')).toContain('ad-service-token: [redacted]')
})

describe('an identity that the app has also put in plain sight', () => {
  it("stays in the resource's decision, and the viewer plays", async () => {
    const world = createWorld()
    const tempPassIdentity = { email: '5d41402abc4b2a76b9719d911017c592', offer: 'summer-olympics' }
    const app = await world.signedIn({ providerId: 'promopass', tempPassIdentity })
    expect((await app.play('summer-olympics')).resource).toBe('summer-olympics')
  })

  it("stays in the page's URL, to which a logout returns", async () => {
    const world = createWorld()
    const visitorId = '46102898317429035513940219745120398111'
    const redirectUrl = `https://example.tv/watch?adobe_mc=MCMID%3D${visitorId}`
    const app = await world.signedIn({ visitorId, redirectUrl })
    // The sandbox's own URL holds a ticket. Adobe's holds the page's URL.
    const url = `${world.sandbox.baseUrl}/adobe-services/logout?redirect_url=${encodeURIComponent(redirectUrl)}`
    const logouts = { cablevue: { actionName: 'logout', actionType: 'interactive', url } }
    world.sandbox.fault({ endpoint: 'logout', status: 200, body: { logouts } })
    app.logout()
    await world.clock.advance(0)
    expect(app.callsOf('navigateToUrl').at(-1)[0]).toBe(url)
  })
})
