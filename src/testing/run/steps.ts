import type { DegradationRule } from '../../sandbox/index.ts'
import type { DriverActions, Scene } from '../driver.ts'
import { Mismatch } from '../failure.ts'
import type { JourneyFacts } from '../model/facts.ts'
import type { Step } from '../model/vocabulary.ts'
import type { Settings } from '../settings.ts'
import type { Launcher } from './launcher.ts'
import type { Stage } from './stage.ts'
import { ACCESS_LIFETIME, CODE_LIFETIME, otherThan, rivalOf } from './world.ts'

/** What a step can do to one run. */
export interface Controls {
  readonly settings: Settings
  readonly stage: Stage
  readonly launcher: Launcher
  /** As they were before the step. */
  readonly scene: Scene
  readonly facts: JourneyFacts
  act(action: keyof DriverActions, changes?: Partial<Scene>): Promise<unknown>
  /** Checks the app while the service has yet to answer. */
  seeWaiting(): Promise<unknown>
  /** Notes that the step's button cannot be reached on this screen. */
  noteCovered(): void
}

const PAUSE_MS = 10 * 60_000

type Performer = (controls: Controls) => unknown

const press =
  (action: keyof DriverActions): Performer =>
  ({ act }) =>
    act(action)

/** Apple's bridge and the sandbox's conditions follow the model's facts, so there is nothing more to do. */
const byFacts: Performer = () => {}

/** Ends one of the provider's pages, in the driver's browser or else in the sandbox, and returns to the app. */
const endPage =
  (action: 'logIn' | 'failLogin' | 'finishLogout'): Performer =>
  ({ settings, stage, scene, act, launcher }) => {
    if (settings.driver.do[action]) return act(action)
    const url = stage.sandbox[action === 'logIn' ? 'login' : action](scene.url)
    return settings.leavesPage ? launcher.launch({ url }) : act('comeBack', { url })
  }

const degrade =
  (rule: DegradationRule | null): Performer =>
  ({ stage, settings: { names } }) => {
    for (const { id } of [names.provider, rivalOf(names)]) stage.sandbox.degrade(names.requestorId, id, rule)
  }

const typeCode =
  (asTyped: (code: string) => string): Performer =>
  async ({ launcher, act, scene }) => {
    await launcher.launchPhone()
    await act('typeCode', { code: asTyped(scene.code) })
  }

/** The provider's page is still open somewhere, and no return from it reaches the app. */
const logInLate: Performer = ({ stage, scene }) => stage.sandbox.login(scene.url)

/** The model has one open login, so a change of its provider, or of that provider's standing, ends its code. */
const endingCode =
  (perform: Performer): Performer =>
  (controls) => {
    controls.stage.sandbox.expireCodes()
    return perform(controls)
  }

/** The model follows one provider, so the service forgets the sign-in that a change replaces. */
async function logInForGood(controls: Controls): Promise<void> {
  const { facts, stage, settings, scene } = controls
  await logIn(controls)
  if (facts.changing) stage.sandbox.dropProfiles({ providerId: otherThan(settings.names, scene.provider).id })
}

function logIn(controls: Controls): unknown {
  const { settings, stage, scene } = controls
  if (settings.flow === 'redirect' || settings.driver.do.logIn) return endPage('logIn')(controls)
  if (settings.steps.includes('typeCode')) return stage.sandbox.login(scene.url)
  return stage.sandbox.activate(scene.code, { providerId: scene.provider.id })
}

/** The press changes nothing, so an app whose picker or code is modal loses nothing by having no button for it. */
const signInAgain: Performer = ({ act, scene, noteCovered }) =>
  act('signInAgain').catch((error: unknown) => {
    if (!(error instanceof Mismatch) || (scene.screen !== 'picker' && scene.screen !== 'code')) throw error
    noteCovered()
  })

const otherTabLogsIn: Performer = ({ launcher, scene }) => launcher.otherTab.logIn(scene.provider.id)

const outlastAccess: Performer = ({ stage }) => stage.skip(ACCESS_LIFETIME)

export const PERFORMERS: Record<Step, Performer> = {
  launch: ({ launcher }) => launcher.launch(),
  restart: ({ launcher }) => launcher.launch(),
  retry: press('retry'),
  foreground: press('foreground'),
  signIn: press('signIn'),
  signInAgain,
  signInOnPhone: press('signInOnPhone'),
  cancel: press('cancel'),
  signOut: press('signOut'),
  refreshProfile: press('refreshProfile'),
  openGuide: press('openGuide'),
  upgrade: press('upgrade'),
  play: press('play'),
  playExcluded: press('play'),
  pickProvider: press('pickProvider'),
  pickPass: ({ act, settings }) => act('pickProvider', { provider: settings.names.pass }),
  pickOnPhone: press('pickOnPhone'),
  typeCode: typeCode((code) => `${code.slice(0, 3)} ${code.slice(3)}`.toLowerCase()),
  // No code of the sandbox holds a zero.
  mistypeCode: typeCode((code) => `${code.slice(0, -1)}0`),

  logIn: logInForGood,
  logInLate,
  failLogin: endPage('failLogin'),
  finishLogout: endPage('finishLogout'),

  goOffline: ({ stage }) => stage.sandbox.setOffline(true),
  goOnline: ({ stage }) => stage.sandbox.setOffline(false),
  logoutTimesOut: ({ stage }) => stage.skip(30_000),
  codeExpires: ({ stage }) => stage.skip(CODE_LIFETIME),
  signInExpires: outlastAccess,
  passExpires: outlastAccess,
  providerEndsSignIn: endingCode(({ stage }) => stage.sandbox.dropProfiles()),
  waiveLogin: endingCode(degrade('AuthNAll')),
  permitAll: degrade('AuthZAll'),
  denyAll: degrade('AuthZNone'),
  endDegradation: degrade(null),
  appleSignIn: byFacts,
  appleSignInUnsupported: endingCode(byFacts),
  appleRefuse: byFacts,
  appleSignOut: endingCode(byFacts),

  serviceSlows: byFacts,
  serviceThrottles: byFacts,
  serviceFails: byFacts,
  timePasses: ({ stage }) => stage.skip(PAUSE_MS),
  pickOtherProvider: ({ act, settings, scene }) =>
    act('pickProvider', { provider: otherThan(settings.names, scene.provider) }),
  changeProvider: press('changeProvider'),
  signedInEarlier: otherTabLogsIn,
  otherTabLogsIn,
  otherTabLogsOut: ({ launcher }) => launcher.otherTab.logOut(),
  stop: press('stop'),
  async leavePlay({ act, seeWaiting }) {
    await act('play')
    await seeWaiting()
    await act('stop')
  },
  reload: ({ launcher }) => launcher.launch({ isReload: true }),
  streamsRunOut: byFacts,
  takeOver: press('takeOver'),
  streamTakenOver: byFacts,
}
