import { createVirtualClock } from 'tve-enabler/sandbox'
import { searchProviders, VIEWER_MESSAGES, viewerMessage, watchCountdown, watchGuide } from 'tve-enabler/ui'
import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, SECOND } from '../support/device.ts'

describe('viewerMessage', () => {
  it.each([
    ['expired', 'expired'],
    ['takenOver', 'takenOver'],
    [{ status: 'signedOut', reason: 'providerRemoved' }, 'providerRemoved'],
    [{ status: 'failed', error: { code: 'stream_failed' } }, 'streamFailed'],
    [{ status: 'awaitingSecondScreen', code: 'ABC', error: { code: 'timeout' } }, 'keepCode'],
    [{ code: 'network_error', action: 'retry' }, 'offline'],
    [{ code: 'throttled', action: 'retry' }, 'busy'],
    [{ code: 'network_connection_timeout', action: 'retry' }, 'providerDown'],
    [{ code: 'authorization_denied_by_degradation_rule' }, 'providerDown'],
    [{ code: 'preauthorization_denied_by_mvpd', details: ' ' }, 'notSubscribed'],
    [{ code: 'authorization_denied_by_parental_controls' }, 'parentalControls'],
    [{ code: 'authorization_denied_by_hba_policies', action: 'authentication' }, 'awayFromHome'],
    [{ code: 'authorization_denied_by_session_invalidated', action: 'authentication' }, 'endedByService'],
    [{ code: 'temporary_access_resources_limit_exceeded' }, 'passEnded'],
    [{ code: 'invalid_header_identity_for_temporary_access', details: 'Send a header.' }, 'passUnavailable'],
    [{ code: 'invalid_authentication_session' }, 'codeUnknown'],
    [{ code: 'never_seen', action: 'authentication' }, 'signInNeeded'],
  ])('tells %j as %s', (given, key) => {
    expect(viewerMessage(given)).toBe(VIEWER_MESSAGES[key])
  })

  it.each([
    undefined,
    null,
    '',
    { status: 'awaitingSecondScreen', code: 'ABC' },
    { code: 'aborted' },
    { code: 'provider_not_selected' },
  ])('has nothing for %j', (given) => {
    expect(viewerMessage(given)).toBeUndefined()
  })

  it.each([
    [{ code: 'internal_server_error', message: 'For developers', details: 'A stack' }, 'internal_server_error'],
    [new TypeError('For developers'), 'unknown'],
    ['constructor', 'constructor'],
    [{ code: '$&' }, '$&'],
  ])('names only the code of %j', (given, code) => {
    expect(viewerMessage(given)).toBe(`Something went wrong. Try again later (${code}).`)
  })

  it("prefers an app's sentence for the code, then the provider's words, then the app's for the kind", () => {
    const denial = { code: 'authorization_denied_by_mvpd', details: 'Add Sports.' }
    const spanish = { notSubscribed: 'No incluido.', expired: 'Caducó.' }
    expect(viewerMessage(denial, { ...spanish, [denial.code]: 'No.' })).toBe('No.')
    expect(viewerMessage(denial, spanish)).toBe('Add Sports.')
    expect([viewerMessage({ code: denial.code }, spanish), viewerMessage('expired', spanish)]).toEqual(
      Object.values(spanish),
    )
  })
})

describe('searchProviders', () => {
  const NAMES = [
    'Wyatt Cable',
    'AT&T U-verse',
    'Câble Côte',
    'Suddenlink',
    'Cox',
    "O'Neill Tel.",
    'Straße TV',
    'Łódź®',
    'Cox Rural',
    '東京ケーブル',
  ]
  const providers = NAMES.map((displayName) => ({ displayName }))

  it.each([
    ['att', ['AT&T U-verse', 'Wyatt Cable']],
    ['AT & T', ['AT&T U-verse', 'Wyatt Cable']],
    ['at and t', ['AT&T U-verse']],
    ['uverse', ['AT&T U-verse']],
    ['cable', ['Câble Côte', 'Wyatt Cable']],
    ['cote CA\u0302BLE', ['Câble Côte']],
    ['sudden link ', ['Suddenlink']],
    ['ＣＯＸ', ['Cox', 'Cox Rural']],
    ['o’neill', ["O'Neill Tel."]],
    ['strasse', ['Straße TV']],
    ['lodz', ['Łódź®']],
    ['ケーブル', ['東京ケーブル']],
    ['(.*', NAMES],
    ['', NAMES],
    ['zzz', []],
  ])('finds for %j: %j', (text, names) => {
    expect(searchProviders(providers, text).map(({ displayName }) => displayName)).toEqual(names)
  })
})

it('counts down each second to zero, also across a sleep', async () => {
  const clock = createVirtualClock()
  const seen = []
  watchCountdown(clock.now() + MINUTE + 500, (seconds) => seen.push(seconds), clock)
  await clock.advance(1500)
  clock.jump(56 * SECOND)
  await clock.advance(MINUTE)
  expect([seen, clock.pendingTimers()]).toEqual([[61, 60, 59, 2, 1, 0], 0])
})

describe('watchGuide', () => {
  function follow(app) {
    const seen = []
    watchGuide(app, ['news', 'premium'], (entries) => seen.push(entries.map(({ access }) => access).join()))
    return seen
  }

  it('follows each change of sign-in, and nothing else', async () => {
    const { launch, clock, foreground } = createDevice()
    const app = await launch()
    const seen = follow(app)
    await app.signIn()
    await foreground(app)
    await app.signIn('skyband', { force: true, account: 'premium' })
    await clock.advance(0)
    await app.signOut()
    const [out, asking] = ['signedOut,signedOut', 'unknown,unknown']
    expect(seen).toEqual([out, asking, 'unlocked,locked', asking, 'unlocked,unlocked', out])
  })

  it('draws no padlock for an outage, and drops an answer that comes after a logout', async () => {
    const { signedIn, launch, sandbox, clock } = createDevice()
    const app = await signedIn()
    sandbox.setOffline(true)
    const seen = follow(app)
    await clock.advance(MINUTE)
    expect(seen.at(-1)).toBe('unknown,unknown')
    sandbox.setOffline(false)
    sandbox.fault({ endpoint: 'preauthorize', delayMs: SECOND })
    const late = follow(app)
    ;(await launch()).logout()
    await clock.advance(MINUTE)
    expect(late.at(-1)).toBe('signedOut,signedOut')
  })
})
