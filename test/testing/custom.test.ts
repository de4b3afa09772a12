import { createTestModel } from '@xstate/test'
import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it } from 'vitest'
import { firstFailure, UNHURRIED } from './failing.ts'
import { headlessDriver } from './headless.ts'

/** An app with terms at its first start, a PIN before each play, a choice of profiles and a settings page. */
function familyJourney({ fault, webView = true, ...options } = {}) {
  const base = headlessDriver({ webView })
  let device, page

  function screenOf({ app }) {
    const { status } = app.tv.getSnapshot()
    if (page.open) return page.open
    if (status === 'signedOut' && !device.hasAgreed) return 'terms'
    return status === 'signedIn' && !page.hasProfile ? 'profiles' : 'built in'
  }
  const shows = (name) => (scene) => screenOf(scene) === name

  const driver = {
    launch(start) {
      if (start.isFirst || fault === 'forgetsTerms') device = { hasAgreed: false }
      page = { hasProfile: false }
      return base.launch(start)
    },
    close: base.close,
    do: {
      signIn: base.do.signIn,
      pickProvider: base.do.pickProvider,
      comeBack: base.do.comeBack,
      play(scene) {
        if (scene.app.tv.getSnapshot().status !== 'signedIn') return base.do.play(scene)
        page.open = 'pin'
        if (fault === 'asksBeforePin') base.do.play(scene)
      },
      signOut(scene) {
        if (fault !== 'keepsProfile') page.hasProfile = false
        base.do.signOut(scene)
      },
    },
    see: { playing: base.see.playing },
    always: (scene) => screenOf(scene) === (scene.screen in custom.screens ? scene.screen : 'built in'),
  }

  const close = () => void (page.open = undefined)
  function unlock(scene) {
    close()
    base.do.play(scene)
  }

  const custom = {
    facts: { hasAgreed: false, hasProfile: false },
    screens: {
      terms: { covers: 'signedOut', when: (facts) => !facts.hasAgreed, see: shows('terms') },
      profiles: {
        covers: 'signedIn',
        when: (facts) => !facts.hasProfile,
        allows: ['restart', 'signOut'],
        see: shows('profiles'),
      },
      pin: { interrupts: 'play', when: (_, journey) => journey.access !== 'none', see: shows('pin') },
      settings: { see: shows('settings') },
    },
    steps: {
      agree: {
        on: 'terms',
        set: { hasAgreed: true },
        title: 'agree to the terms',
        do: () => (device.hasAgreed = true),
      },
      pickProfile: { on: 'profiles', set: () => ({ hasProfile: true }), do: () => (page.hasProfile = true) },
      enterPin: { on: 'pin', resumes: true, do: unlock },
      mistypePin: { on: 'pin', to: 'pin', do: (scene) => fault === 'takesAnyPin' && unlock(scene) },
      leavePin: { on: 'pin', do: close },
      openSettings: { on: ['signedOut', 'signedIn'], to: 'settings', do: () => (page.open = 'settings') },
      closeSettings: { on: 'settings', do: close },
    },
    after: { launch: { hasProfile: false }, signOut: { hasProfile: false } },
  }
  return createJourney({ ...UNHURRIED, skip: ['goOffline'], driver, custom, ...options })
}

const SIGNED_IN = ['launch', 'agree', 'signIn', 'pickProvider', 'logIn', 'pickProfile']

describe.each([
  ['a web page', { webView: false }],
  ['a TV', { flow: 'second-screen' }],
])('%s with screens of its own', (_, options) => {
  it('passes plans that take each of its steps and show each of its screens', async () => {
    const journey = familyJourney(options)
    const plans = journey.everyTransition()
    expect(journey.coverage().screens.missed).toEqual(expect.arrayContaining(['terms', 'profiles', 'pin', 'settings']))
    expect(journey.coverage().transitions.missed).toEqual(
      expect.arrayContaining([
        'terms: agree → signedOut',
        'terms: restart → terms',
        'signedIn: play → pin',
        'pin (before play): enterPin → signedIn, playing',
        'pin (before play): mistypePin → pin',
        'pin (before play): leavePin → signedIn',
        'settings: closeSettings → signedOut',
      ]),
    )
    for (const plan of [...plans, ...journey.randomWalks({ count: 2 })]) await plan.run()
    expect(journey.coverage()).toMatchObject({ screens: { missed: [] }, transitions: { missed: [] } })
  })
})

describe("an app's own steps", () => {
  it('are told by their titles, on the shortest way to each of its screens', () => {
    expect(
      familyJourney()
        .shortestPaths()
        .map(({ title }) => title),
    ).toEqual(
      expect.arrayContaining(['reaches terms: launch', 'reaches settings: launch → agree to the terms → openSettings']),
    )
  })

  it.each([
    ['forgetsTerms', ['launch', 'agree', 'restart'], 'always returned false.'],
    ['asksBeforePin', [...SIGNED_IN, 'play'], 'The service issued 1 media token in this step, not 0.'],
    ['takesAnyPin', [...SIGNED_IN, 'play', 'mistypePin'], 'The service issued 1 media token in this step, not 0.'],
  ])('are in the shortened journey that shows the fault %s', async (fault, steps, says) => {
    const failure = await firstFailure(familyJourney({ fault }).everyTransition())
    expect(failure).toMatchObject({ steps, message: expect.stringContaining(says) })
  })

  it('are kept in a shortened journey where the fault needs them, and cut where it does not', async () => {
    const detour = ['openSettings', 'closeSettings']
    const again = ['signOut', 'signIn', 'pickProvider', 'logIn']
    const journey = familyJourney({ fault: 'keepsProfile', flow: 'second-screen', maxReplays: 40 })
    const failure = await firstFailure([journey.plan(...SIGNED_IN, ...detour, 'play', 'leavePin', ...again)])
    expect(failure.steps).toEqual([...SIGNED_IN, ...again])
    expect(failure.message).toContain('custom.screens.profiles.see returned false.')
    expect(failure.message).toContain('✗ logIn → profiles\n\nExpected: the screen "profiles" shows.')
  })

  it('are the only way past its screen, but for the steps that it allows', () => {
    expect(() => familyJourney().plan('launch', 'signIn')).toThrow('on terms the choices are restart, agree.')
  })

  it('run through createTestModel', async () => {
    const journey = familyJourney({ fault: 'takesAnyPin' })
    const events = [...SIGNED_IN, 'play', 'mistypePin'].map((type) => ({ type }))
    const [path] = createTestModel(journey.model).getPathsFromEvents(events)
    const session = await journey.open()
    await expect(path.test(session).finally(session.close)).rejects.toThrow('The step "mistypePin" failed.')
  })
})

describe("an app's own screens", () => {
  const idle = () => {}
  const journeyWith = (custom) => createJourney({ driver: headlessDriver(), skip: ['goOffline'], custom })

  it('follow each other in order, when two interrupt one step', () => {
    const { missed } = journeyWith({
      screens: { age: { interrupts: 'signIn' }, consent: { interrupts: 'signIn' } },
      steps: { pass: { on: ['age', 'consent'], resumes: true, do: idle } },
    }).coverage().transitions
    expect(missed).toEqual(
      expect.arrayContaining([
        'signedOut: signIn → age',
        'age (before signIn): pass → consent',
        'consent (before signIn): pass → picker',
      ]),
    )
    expect(missed).not.toContain('signedOut: signIn → picker')
  })

  it('are reported when nothing leads to them, or nothing checks them', () => {
    const { screens, unchecked, leftOut } = journeyWith({
      screens: { help: {} },
      steps: { closeHelp: { on: 'help', do: idle } },
    }).coverage()
    expect(screens.missed).toContain('help')
    expect(unchecked).toEqual(['help'])
    expect(leftOut.closeHelp).toBe('the other steps never lead to it')
  })

  it.each([
    [{ screen: {} }, 'custom has no "screen".'],
    [{ facts: { seen: [] } }, 'custom.facts.seen must be a string, a number, a boolean or null.'],
    [{ screens: { picker: {} } }, 'custom.screens.picker has the name of something built in.'],
    [{ screens: { 'my pin': {} } }, 'custom.screens cannot have the name "my pin".'],
    [{ screens: { constructor: {} } }, 'custom.screens cannot have the name "constructor".'],
    [{ screens: { pin: { covers: 'home' } } }, 'custom.screens.pin.covers has no "home".'],
    [{ screens: { pin: { interrupts: 'goOffline' } } }, 'custom.screens.pin.interrupts has no "goOffline".'],
    [{ screens: { pin: { see: 'PIN' } } }, 'custom.screens.pin.see must be a function.'],
    [{ steps: { agree: { do: idle } } }, 'custom.steps.agree.on is missing.'],
    [{ steps: { agree: { on: 'terms', do: idle } } }, 'custom.steps.agree.on has no "terms".'],
    [{ steps: { agree: { on: 'picker' } } }, 'custom.steps.agree.do is missing.'],
    [{ steps: { agree: { on: 'picker', to: 'signedIn', do: idle } } }, 'custom.steps.agree.to must name one of'],
    [{ steps: { agree: { on: 'picker', set: { ok: true }, do: idle } } }, 'custom.steps.agree.set has no "ok".'],
    [
      { steps: { agree: { on: 'picker', set: () => ({ ok: true }), do: idle } } },
      'custom.steps.agree.set has no "ok".',
    ],
    [{ after: { logout: {} } }, 'custom.after has no "logout".'],
    [
      {
        facts: { tries: 0 },
        steps: { guess: { on: 'signedOut', set: ({ tries }) => ({ tries: tries + 1 }), do: idle } },
      },
      'custom.facts can have at most',
    ],
  ])('are refused by name when they are wrong (%#)', (custom, message) => {
    expect(() => journeyWith(custom).everyTransition()).toThrow(message)
  })
})
