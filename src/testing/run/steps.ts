import type { DegradationRule } from '../../sandbox/index.ts'
import type { DriverActions, Scene } from '../driver.ts'
import type { Step } from '../model/vocabulary.ts'
import type { Settings } from '../settings.ts'
import type { Stage } from './stage.ts'
import { ACCESS_LIFETIME, CODE_LIFETIME, rivalOf } from './world.ts'

/** What a step can do to one run. */
export interface Controls {
  readonly settings: Settings
  readonly stage: Stage
  /** As it was before the step. */
  readonly scene: Scene
  act(action: keyof DriverActions, changes?: Partial<Scene>): Promise<unknown>
  launch(url?: string): Promise<void>
  launchPhone(): Promise<void>
}

type Performer = (controls: Controls) => unknown

const press =
  (action: keyof DriverActions): Performer =>
  ({ act }) =>
    act(action)

/** The bridge reads Apple's side from the model's facts, so there is nothing more to do. */
const atApple: Performer = () => {}

/** Ends one of the provider's pages, in the driver's browser or else in the sandbox, and returns to the app. */
const endPage =
  (action: 'logIn' | 'failLogin' | 'finishLogout'): Performer =>
  ({ settings, stage, scene, act, launch }) => {
    if (settings.driver.do[action]) return act(action)
    const url = stage.sandbox[action === 'logIn' ? 'login' : action](scene.url)
    return settings.leavesPage ? launch(url) : act('comeBack', { url })
  }

const degrade =
  (rule: DegradationRule | null): Performer =>
  ({ stage, settings: { names } }) => {
    for (const { id } of [names.provider, rivalOf(names)]) stage.sandbox.degrade(names.requestorId, id, rule)
  }

const typeCode =
  (asTyped: (code: string) => string): Performer =>
  async ({ launchPhone, act, scene }) => {
    await launchPhone()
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

const outlastAccess: Performer = ({ stage }) => stage.skip(ACCESS_LIFETIME)

export const PERFORMERS: Record<Step, Performer> = {
  launch: ({ launch }) => launch(),
  restart: ({ launch }) => launch(),
  retry: press('retry'),
  foreground: press('foreground'),
  signIn: press('signIn'),
  signInAgain: press('signInAgain'),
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
  pickOnPhone: ({ act, settings }) => act('pickOnPhone', { provider: settings.names.provider }),
  typeCode: typeCode((code) => `${code.slice(0, 3)} ${code.slice(3)}`.toLowerCase()),
  // No code of the sandbox holds a zero.
  mistypeCode: typeCode((code) => `${code.slice(0, -1)}0`),

  logIn(controls) {
    const { settings, stage, scene } = controls
    if (settings.flow === 'redirect' || settings.driver.do.logIn) return endPage('logIn')(controls)
    if (settings.steps.includes('typeCode')) return stage.sandbox.login(scene.url)
    return stage.sandbox.activate(scene.code, { providerId: scene.provider.id })
  },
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
  appleSignIn: atApple,
  appleSignInUnsupported: endingCode(atApple),
  appleRefuse: atApple,
  appleSignOut: endingCode(atApple),
}
