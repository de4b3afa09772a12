// @vitest-environment happy-dom
import { readFileSync } from 'node:fs'
import { memoryStorage } from 'tve-enabler'
import { importTrace } from 'tve-enabler/inspect'
import { createRecorder } from 'tve-enabler/recorder'
import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it } from 'vitest'
import { createWorld, DAY, MINUTE, SECOND } from '../support/world.ts'
import { firstFailure, UNHURRIED } from '../testing/failing.ts'
import { headlessDriver } from '../testing/headless.ts'
import { eventually, mount } from './mounted.ts'

const POLL = 'GET /api/v2/EXAMPLE/profiles/code/[redacted]'

function watch(recorderOptions = {}) {
  const world = createWorld()
  const recorder = createRecorder({ clock: world.clock, ...recorderOptions })
  const watched = { inspect: recorder.inspect, http: recorder.wrapHttp(world.sandbox.http) }
  return { ...world, recorder, watched, view: () => mount({ recorder }) }
}

async function showCode(recorderOptions = {}) {
  const world = watch(recorderOptions)
  const tv = await world.launch({ ...world.watched, flow: 'second-screen' })
  return { ...world, tv, ...(await tv.beginLogin()) }
}

const failPolls = (sandbox, status = 502) => sandbox.fault({ status, body: 'Bad gateway', times: Infinity })
const pollsOf = (sandbox, status) =>
  sandbox.requests.filter((request) => request.path.includes('/profiles/code/') && request.status === status).length

describe('the sentence at the top', () => {
  it('says how long a TV has waited, and how many polls have failed', async () => {
    const { sandbox, clock, view } = await showCode()
    failPolls(sandbox)
    await clock.advance(12 * MINUTE)
    expect(view().sentence()).toBe('Waiting for a code for 12 min; the last 240 polls got HTTP 502.')
  })

  it('counts only the latest run of answers, and is calm again once the polls are', async () => {
    const { sandbox, clock, view } = await showCode()
    await clock.advance(30 * SECOND)
    const mend = failPolls(sandbox)
    await clock.advance(30 * SECOND)
    expect(view().all('.trouble')).toHaveLength(1)
    mend()
    await clock.advance(9 * SECOND)
    expect(view().sentence()).toBe('Waiting for a code for 1 min; the last 3 polls found no login yet.')
    expect(view().all('.trouble')).toEqual([])
  })

  it('names a request that hangs', async () => {
    const { sandbox, clock, create, watched, view } = watch()
    sandbox.fault({ endpoint: 'configuration', hang: true })
    create(watched).setRequestor('EXAMPLE')
    await clock.advance(9 * SECOND)
    expect(view().sentence()).toBe('Starting up for 9 s; the provider list request has had no answer for 9 s.')
  })

  it('names the error that ended a login', async () => {
    const { clock, view, expiresAt } = await showCode()
    await clock.advance(expiresAt - clock.now() + 2 * MINUTE)
    expect(view().sentence()).toMatch(/^Signed out for \d min; the last error was code_expired \(.+\)\.$/)
  })

  it('names the provider and a denial, and goes back in time with the timeline', async () => {
    const { clock, signedIn, failure, watched, view } = watch()
    const app = await signedIn({ ...watched, account: 'basic' })
    await clock.advance(90 * MINUTE)
    await failure(app.getAuthorization('premium'))
    const { sentence, press } = view()
    expect(sentence()).toBe('Signed in with CableVue for 1 h 30 min; the last play got authorization_denied_by_mvpd.')
    press('[role=listbox]', 'Home')
    expect(sentence()).toBe('Waiting for setRequestor for 0 s.')
  })

  it('tells of an early return, and of the launch that finds the login finished', async () => {
    const { sandbox, launch, finish, watched, view } = watch()
    const app = await launch(watched)
    const { url } = await app.beginLogin()
    await finish(app.handleExternalURL(sandbox.failLogin(url)))
    expect(view().sentence()).toBe(
      'Signed out for 0 s; the viewer came back with no profile (authentication_incomplete), and the login was left open.',
    )
    sandbox.login(url)
    app.stop()
    const next = await launch(watched)
    await finish(next.checkPreauthorizedResources(['news', 'premium']))
    expect(view().sentence()).toBe(
      'Signed in with CableVue for 0 s; the client asked about an open login, and found it finished.',
    )
    expect(view().all('.trouble')).toEqual([])
    await next.signOut()
    await next.signIn()
    expect(view().sentence()).toBe('Signed in with CableVue for 0 s.')
  })

  it('tells of a passive sign-in', async () => {
    const { signedIn, launch, watched, view } = watch()
    const sso = { platformToken: 'token-of-the-platform' }
    await signedIn({ sso, storage: memoryStorage() })
    await launch({ ...watched, sso })
    expect(view().sentence()).toBe('Signed in with CableVue for 0 s; the service gave a profile with no login.')
  })

  it('tells of a logout for as long as it is owed', async () => {
    const { sandbox, signedIn, finish, watched, view } = watch()
    const app = await signedIn(watched)
    sandbox.setOffline(true)
    await app.signOut()
    expect(view().sentence()).toBe('Signed out for 0 s; the service has not confirmed the logout (network_error).')
    sandbox.setOffline(false)
    await finish(app.setRequestor('EXAMPLE'))
    expect(view().sentence()).toBe('Signed out for 0 s.')
  })

  it('tells of a provider that has gone', async () => {
    const { sandbox, signedIn, failure, watched, view } = watch()
    const app = await signedIn(watched)
    sandbox.removeProvider('cablevue')
    await failure(app.checkAuthorization('news'))
    expect(view().sentence()).toBe("Signed out for 0 s; the provider has left the requestor's list.")
  })
})

describe('the sentence, when a sign-in ends', () => {
  const ENDED = 'the service ended the sign-in (authenticated_profile_missing)'

  it('is red, and names the refusal by which the service ended it', async () => {
    const { sandbox, signedIn, failure, watched, view } = watch()
    const app = await signedIn(watched)
    sandbox.dropProfiles()
    await failure(app.checkAuthorization('news'))
    expect(view().troubles()).toEqual([`Signed out for 0 s; ${ENDED}.`])
    await app.beginLogin()
    expect(view().troubles()).toEqual([])
  })

  it('says so during the login that a play goes straight on to', async () => {
    const { sandbox, clock, signedIn, finish, watched, view } = watch()
    const app = await signedIn(watched)
    sandbox.dropProfiles()
    const play = app.getAuthorization('news')
    await clock.advance(0)
    expect(view().troubles()).toEqual([`At the login page of CableVue for 0 s; ${ENDED}.`])
    app.handleExternalURL(sandbox.login(app.getSnapshot().url))
    await finish(play)
    expect(view().sentence()).toBe('Signed in with CableVue for 0 s.')
  })

  it('says so when a refresh found no profile', async () => {
    const { sandbox, clock, signedIn, watched, view } = watch()
    const app = await signedIn(watched)
    sandbox.dropProfiles()
    app.refreshProfile().catch(() => {})
    await clock.advance(0)
    expect(view().troubles()).toEqual(['Signed out for 0 s; the service ended the sign-in.'])
  })

  it.each([
    ['cablevue', 'the sign-in expired'],
    ['temppass', 'the temporary pass has ended'],
  ])('tells of the expiry of %s', async (providerId, cause) => {
    const { clock, signedIn, watched, view } = watch()
    await (await signedIn({ ...watched, providerId })).play()
    await clock.advance(40 * DAY)
    expect(view().troubles()).toEqual([expect.stringMatching(new RegExp(`^Signed out for \\d+ days; ${cause}\\.$`))])
  })

  it('tells at the next launch why the last sign-in ended', async () => {
    const { sandbox, signedIn, launch, failure, watched, view } = watch()
    const app = await signedIn()
    sandbox.dropProfiles()
    await failure(app.checkAuthorization('news'))
    await launch(watched)
    expect(view().troubles()).toEqual(['Signed out for 0 s; the service ended the sign-in.'])
  })

  it("is calm after another tab's logout", async () => {
    const { signedIn, launch, watched, view } = watch()
    await signedIn(watched)
    await (await launch()).signOut()
    expect(view().sentence()).toMatch(/; the sign-in ended elsewhere, as at a logout in another tab\.$/)
    expect(view().troubles()).toEqual([])
  })
})

describe('the sentence, in an outage', () => {
  it('tells plays from their retries, and is calm after the recovery', async () => {
    const { sandbox, signedIn, failure, watched, view } = watch()
    const app = await signedIn(watched)
    const mend = failPolls(sandbox)
    await failure(app.getAuthorization('news'))
    expect(view().sentence()).toMatch(/; the last play got HTTP 502, 4 times\.$/)
    await failure(app.getAuthorization('news'))
    expect(view().sentence()).toMatch(/; the last 2 plays got HTTP 502, 8 times in all\.$/)
    const sports = app.getAuthorization('sports').catch(() => {})
    await failure(app.getAuthorization('nature').finally(() => sports))
    expect(view().sentence()).toMatch(/; the last 4 plays got HTTP 502, 16 times in all\.$/)
    mend()
    await app.play()
    expect(view().troubles()).toEqual([])
  })

  it('counts a guide check once, whatever its batches and retries', async () => {
    const { sandbox, clock, signedIn, watched, view } = watch()
    const app = await signedIn({ ...watched, preauthorizationBatchSize: 1 })
    failPolls(sandbox)
    app.checkPreauthorizedResources(['news', 'sports']).catch(() => {})
    await clock.advance(MINUTE)
    expect(view().sentence()).toMatch(/; the last guide check got HTTP 502, \d times\.$/)
  })

  it("is calm about a failed login's error once the service has answered again", async () => {
    const { sandbox, clock, signedIn, watched, view } = watch()
    const app = await signedIn(watched)
    sandbox.setOffline(true)
    await app.beginLogin('skyband', { force: true })
    await clock.advance(MINUTE)
    expect(view().troubles()).toEqual([expect.stringContaining('the last error was network_error')])
    sandbox.setOffline(false)
    await app.play()
    expect(view().sentence()).toMatch(/; a login failed \(network_error\), and the service has answered since\.$/)
    expect(view().troubles()).toEqual([])
  })

  it('takes neither a cancelled login nor an abandoned play for one', async () => {
    const { sandbox, clock, launch, watched, view } = watch()
    const app = await launch(watched)
    await app.beginLogin()
    app.setSelectedProvider(null)
    await clock.advance(0)
    expect([view().sentence(), view().troubles()]).toEqual(['Signed out for 0 s; the login was cancelled.', []])
    await app.signIn()
    sandbox.fault({ hang: true })
    const leaving = new AbortController()
    app.getAuthorization('news', { signal: leaving.signal }).catch(() => {})
    await clock.advance(SECOND)
    leaving.abort()
    await clock.advance(0)
    expect(view().sentence()).toBe('Signed in with CableVue for 1 s; the app gave up its last play.')
    expect(view().troubles()).toEqual([])
  })
})

describe('the timeline', () => {
  it('folds the checks after a return, though each is a machine of its own', async () => {
    const { sandbox, launch, finish, watched, view } = watch()
    const app = await launch(watched)
    await finish(app.handleExternalURL(sandbox.failLogin((await app.beginLogin()).url)))
    const polls = view()
      .lines()
      .filter((line) => line.includes(POLL))
    expect(polls.length).toBeLessThan(4)
    expect(polls.reduce((sum, line) => sum + Number(/×(\d+)/.exec(line)?.[1] ?? 1), 0)).toBe(5)
  })

  it('folds half an hour of polls into a line for each kind of answer, and keeps the login', async () => {
    const { sandbox, clock, recorder, view } = await showCode()
    await clock.advance(17 * MINUTE)
    failPolls(sandbox)
    await clock.advance(12 * MINUTE)
    const lines = view().lines()
    expect(lines.filter((line) => line.includes(POLL))).toEqual([
      `${POLL} → 200 in 0 ms ×${pollsOf(sandbox, 200)}`,
      `${POLL} → 502 in 0 ms ×${pollsOf(sandbox, 502)}`,
    ])
    expect(lines).toContain('POST /api/v2/EXAMPLE/sessions → 200 in 0 ms')
    expect(recorder.getTrace().dropped).toBe(0)
  })

  it('keeps the login while polls succeed and fail by turns, and fill the buffer', async () => {
    const { sandbox, clock, recorder, view } = await showCode({ maxEntries: 200 })
    for (let turn = 0; turn < 100; turn++) {
      sandbox.fault({ status: 502, body: 'Bad gateway' })
      await clock.advance(6 * SECOND)
    }
    expect(recorder.getTrace().dropped).toBeGreaterThan(0)
    expect(view().lines()).toContain('POST /api/v2/EXAMPLE/sessions → 200 in 0 ms')
  })

  it('hides the bookkeeping of a whole sign-in until it is asked for', async () => {
    const { signedIn, watched, recorder, view } = watch()
    await (await signedIn(watched)).play()
    const { lines, click } = view()
    const telling = lines()
    expect(telling.filter((line) => /ignored$|^logout | snapshot |^sign-in .* handled$/.test(line))).toEqual([])
    click('Bookkeeping')
    expect(lines()).toHaveLength(recorder.getTrace().entries.length)
    expect(lines().length).toBeGreaterThan(telling.length)
  })

  it('is filtered by each word, in any letter case', async () => {
    const { signedIn, watched, view } = watch()
    await signedIn(watched)
    const { lines, filter } = view()
    const all = lines()
    filter(' CLIENT/  post ')
    expect(lines()).toEqual(['POST /o/client/register → 201 in 0 ms', 'POST /o/client/token → 201 in 0 ms'])
    filter('(.*')
    expect(lines()).toEqual([])
    filter('')
    expect(lines()).toEqual(all)
  })
})

describe('the charts', () => {
  it('are those that run, with the innermost shown and each parent one click away', async () => {
    const { clock, view } = await showCode()
    await clock.advance(3 * SECOND)
    const { all, texts, tab, click } = view()
    const running = texts('[role=tab] b')
    expect(running).not.toContain('logout')
    const climbed = [tab()]
    while (!all('.up')[0].hidden) {
      click('↑')
      climbed.push(tab())
    }
    const names = climbed.map((text) => text.split(' ')[0])
    expect([names[0], names.at(-1)]).toEqual(['second-screen', 'system'])
    expect(names).toContain('authentication')
  })
})

describe('a saved trace', () => {
  it('of the first release opens whole, and reads like a new one', async () => {
    const text = readFileSync('test/fixtures/trace-0.1.0.json', 'utf8')
    const trace = importTrace(text)
    expect(trace).toEqual(JSON.parse(text))
    const { sentence, lines, click, lit } = mount({ trace })
    expect(sentence()).toBe('Waiting for a code for 21 s; the last 5 polls got HTTP 502.')
    expect(lines().slice(-2)).toEqual([`${POLL} → 200 in 0 ms ×2`, `${POLL} → 502 in 0 ms ×5`])
    expect(lines().join()).not.toMatch(/queue\.advanced|mayHaveChanged/)
    await eventually(lit).toEqual(['waiting'])
    click('Bookkeeping')
    expect(lines()).toHaveLength(trace.entries.length)
  })

  it('of the second release opens whole, also from its storage, and tells why the sign-in ended', async () => {
    const text = readFileSync('test/fixtures/trace-second-release.json', 'utf8')
    const trace = importTrace(text)
    expect(trace).toEqual(JSON.parse(text))
    expect(mount({ trace }).troubles()).toEqual([
      'Signed out for 0 s; the service ended the sign-in (authenticated_profile_missing).',
    ])

    const storage = memoryStorage()
    await storage.setItem('tve-enabler.trace', text)
    const { launch, watched, recorder, view } = watch({ storage })
    await launch(watched)
    const before = mount({ trace }).lines()
    expect(
      view()
        .lines()
        .slice(0, before.length + 1),
    ).toEqual([...before, 'The app loaded again'])
    expect(importTrace(recorder.exportTrace()).id).toBe(trace.id)
  })

  it('of a failed generated test opens at the step that failed', async () => {
    const driver = { ...headlessDriver(), see: { playing: () => false } }
    const plan = createJourney({ ...UNHURRIED, driver }).plan('launch', 'play', 'pickProvider', 'logIn')
    const { trace } = await firstFailure([plan])
    const later = { kind: 'mark', id: 1e6, time: 0, text: 'Closed' }
    const view = mount({ trace: importTrace(JSON.stringify({ ...trace, marks: [...trace.marks, later] })) })
    expect(view.texts('[role=option][aria-selected=true] b')).toEqual(['4. logIn failed'])
    expect(view.sentence()).toMatch(/^4\. logIn failed: .*Expected: the resource plays/s)
    await eventually(() => view.lit().length).toBeGreaterThan(0)
  })
})
