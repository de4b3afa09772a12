import { readFileSync } from 'node:fs'
import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it } from 'vitest'
import { recordSteps } from './failing.ts'
import { headlessDriver, headlessJourney } from './headless.ts'

const sound = headlessDriver()
const FIRST_RELEASE = readFileSync('test/fixtures/trace-0.1.0.json')

const traceOf = (steps, options) => recordSteps(steps, { driver: sound, ...options })

const LOGIN = 'launch signIn pickProvider logIn'

describe.each([
  ['the client', false],
  ['the remote client', true],
])('the plan of a trace of %s has the same steps', (_, gateway) => {
  const journeys = {
    redirect: headlessJourney({ gateway }),
    'second-screen': headlessJourney({ gateway, flow: 'second-screen' }),
  }
  it.each([
    ['redirect', 'launch playExcluded pickProvider logIn play signOut finishLogout'],
    ['redirect', 'launch signIn cancel signIn pickProvider failLogin logInLate foreground'],
    ['redirect', 'signedInEarlier launch serviceSlows play serviceFails play goOnline timePasses play'],
    ['redirect', 'serviceFails launch goOnline retry signIn serviceThrottles pickProvider'],
    ['redirect', `${LOGIN} goOffline play goOnline restart providerEndsSignIn play logIn`],
    ['redirect', `${LOGIN} changeProvider pickOtherProvider logIn openGuide signInExpires`],
    ['redirect', `${LOGIN} otherTabLogsOut otherTabLogsIn`],
    ['second-screen', 'launch signIn pickProvider codeExpires play pickProvider logIn'],
    ['second-screen', 'launch signInOnPhone goOffline goOnline restart logIn signOut'],
  ])('%s: %s', async (flow, steps) => {
    const plan = journeys[flow].fromTrace(await traceOf(steps, { flow, gateway }))
    expect([plan.steps.join(' '), plan.unexpressed]).toEqual([steps, []])
  })
})

describe('a trace that an earlier release wrote', () => {
  it.each([
    ['trace-0.1.0.json', 'second-screen', 'launch signIn pickProvider serviceFails', []],
    [
      'trace-second-release.json',
      'redirect',
      `${LOGIN} providerEndsSignIn play failLogin`,
      ['the result authenticated_profile_missing (at 0:21)'],
    ],
  ])('%s', async (file, flow, steps, unexpressed) => {
    const plan = headlessJourney({ flow, webView: false }).fromTrace(readFileSync(`test/fixtures/${file}`))
    expect([plan.steps.join(' '), plan.unexpressed]).toEqual([steps, unexpressed])
    await plan.run()
  })
})

describe('fromTrace', () => {
  const journey = headlessJourney({ flow: 'second-screen' })

  it('takes the trace, its text or its bytes, however the file was saved', () => {
    const text = FIRST_RELEASE.toString()
    const sources = [JSON.parse(text), text, `\ufeff${text}\r\n`, Buffer.from(`\ufeff${text}`, 'utf16le')]
    for (const source of sources)
      expect(journey.fromTrace(source).steps).toEqual(journey.fromTrace(FIRST_RELEASE).steps)
  })

  it.each([
    [undefined, 'fromTrace takes a trace, its text or its bytes.'],
    ['trace.json', 'The file is not a trace'],
    [{ entries: [] }, 'not a trace'],
    [{ ...JSON.parse(FIRST_RELEASE), entries: [] }, 'The trace holds no step of a client.'],
  ])('refuses what is no trace of a client (%#)', (source, message) => {
    expect(() => journey.fromTrace(source)).toThrow(message)
  })

  it('needs no requests in the trace', async () => {
    const steps = `${LOGIN} goOffline play goOnline serviceFails play`
    const trace = await traceOf(steps)
    const entries = trace.entries.filter(({ kind }) => kind === 'step')
    expect(
      headlessJourney()
        .fromTrace({ ...trace, entries })
        .steps.join(' '),
    ).toBe(steps)
  })

  it('names a press that the driver lacks, in the title too', async () => {
    const driver = { ...sound, do: { ...sound.do, openGuide: undefined } }
    const plan = createJourney({ driver }).fromTrace(await traceOf(`${LOGIN} openGuide play`))
    expect([plan.steps.join(' '), plan.unexpressed]).toEqual([`${LOGIN} play`, ['a look at the guide (at 0:20)']])
    expect(plan.title).toMatch(/→ play; but without a look at the guide/)
  })

  it('says so when the trace has lost its beginning', async () => {
    const trace = await traceOf(`${LOGIN} play signOut`)
    const cut = trace.entries.findIndex(({ event }) => event === 'call.authorize')
    const earlier = [trace.entries.slice(0, cut).findLast(({ context }) => context?.snapshot)]
    const plan = headlessJourney().fromTrace({
      ...trace,
      dropped: cut,
      earlier,
      entries: trace.entries.slice(cut),
      marks: [],
    })
    expect(plan.steps.join(' ')).toBe('signedInEarlier launch play signOut')
    expect(plan.unexpressed).toEqual([expect.stringContaining('what came before')])
  })

  it("gets through the app's own screens", async () => {
    const custom = {
      screens: { pin: { interrupts: 'play' } },
      steps: { enterPin: { on: 'pin', resumes: true, do() {} }, leavePin: { on: 'pin', do() {} } },
    }
    const plan = createJourney({ driver: sound, custom }).fromTrace(await traceOf(`${LOGIN} play`))
    expect(plan.steps.join(' ')).toBe(`${LOGIN} play enterPin`)
  })
})
