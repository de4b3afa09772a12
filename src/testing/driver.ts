import type { AccessEnabler, AccessEnablerOptions, ActivationOptions, HttpAdapter } from '../index.ts'
import type { RemoteAccessEnabler, RemoteOptions } from '../remote/index.ts'
import type { Sandbox } from '../sandbox/index.ts'
import type { Aspect, Outcome, Screen } from './model/vocabulary.ts'

/** What a driver needs to start the app. */
export interface Launch<Options = AccessEnablerOptions> {
  /**
   * For `createAccessEnabler`, or with `gateway` for `connectAccessEnabler`. With `serve`, they are plain data that can
   * be sent to another process.
   */
  readonly options: Options
  /** Makes whichever of the two clients the journey is for, with `options` and any of your own, such as a delegate. */
  createClient(own?: Partial<Options>): Options extends RemoteOptions ? RemoteAccessEnabler : AccessEnabler
  readonly requestorId: string
  /** The address on which the provider's page ended, when that is what starts the app. */
  readonly url?: string
  /** True once in each run, when the device must be new. Later launches must keep its storage. */
  readonly isFirst: boolean
  /** The page is loaded again at its present address. Any other launch starts at the app's home, or at `url`. */
  readonly isReload: boolean
  /** With the part `concurrency`, the option of that name for `createPlayback`. */
  readonly concurrency?: { baseUrl: string; applicationId: string; http?: HttpAdapter }
  /** The time to which a clock in another process should be set. */
  readonly now: number
  readonly sandbox: Sandbox
}

/** What each action and check is told. A field that has no meaning yet is empty. */
export interface Scene<App = unknown, Phone = unknown> {
  /** What `launch` returned. */
  readonly app: App
  /** What `launchPhone` returned. */
  readonly phone: Phone
  /** The step that is being taken or checked. */
  readonly step: string
  /** The screen on which an action is taken, or which a check should find. */
  readonly screen: string
  /** The provider, or the pass, to pick or to find on the screen. */
  readonly provider: { readonly id: string; readonly displayName: string }
  /** The resource to play, or the last that was asked for. */
  readonly resource: string
  /** The token that the service issued in this step. */
  readonly mediaToken: string
  /** The code that the TV should show. For `typeCode`, the text to type. */
  readonly code: string
  /** The provider's page that the app should have opened. For `comeBack`, the address on which it ended. */
  readonly url: string
  /** The guide's channels, and which should have a padlock. */
  readonly channels: readonly { readonly resource: string; readonly locked: boolean }[]
  /** What the last step brought about, if anything. */
  readonly outcome: Outcome | null
  readonly sandbox: Sandbox
}

/** An action, or a check. It may be async. A check fails by throwing, or by returning `false` or `null`. */
export type SceneHandler<App = unknown, Phone = unknown> = (scene: Scene<App, Phone>) => unknown

/** How the viewer does each thing in your app. Leave out what your app lacks, and no test will need it. */
export interface DriverActions<App = unknown, Phone = unknown> {
  /** Presses Sign in. */
  signIn?: SceneHandler<App, Phone>
  /** Asks for `resource`, signed in or not. */
  play?: SceneHandler<App, Phone>
  /** Picks `provider` in the picker. */
  pickProvider?: SceneHandler<App, Phone>
  /** Leaves the picker, the code or the web view. */
  cancel?: SceneHandler<App, Phone>
  signOut?: SceneHandler<App, Phone>
  /** Leaves the player: while it plays, while it waits, or when it is blocked. */
  stop?: SceneHandler<App, Phone>
  /** Ends another device's stream, so that a blocked play can go on. */
  takeOver?: SceneHandler<App, Phone>
  /** Opens the picker while signed in. */
  changeProvider?: SceneHandler<App, Phone>
  /**
   * Tells a living app that its web view ended on `url`. Without this action the provider's pages are taken to replace
   * the app, which is launched again with that `url`.
   */
  comeBack?: SceneHandler<App, Phone>
  /** Presses Sign in while a login is under way. It may fail where a picker or a code covers the button. */
  signInAgain?: SceneHandler<App, Phone>
  /** Asks for a code, and leaves the choice of provider to the phone. */
  signInOnPhone?: SceneHandler<App, Phone>
  /** Tries again after a first launch that failed. */
  retry?: SceneHandler<App, Phone>
  /** Brings the app back from the background. */
  foreground?: SceneHandler<App, Phone>
  /** Makes the app call `refreshProfile`. */
  refreshProfile?: SceneHandler<App, Phone>
  /** Shows the guide of `channels`. */
  openGuide?: SceneHandler<App, Phone>
  /** Starts a real login while on a pass. */
  upgrade?: SceneHandler<App, Phone>
  /** Types `code` on the activation page, and submits it. */
  typeCode?: SceneHandler<App, Phone>
  /** Picks `provider` on the activation page. */
  pickOnPhone?: SceneHandler<App, Phone>
  /** Logs in on the sandbox's own page, in a real browser. Without it, the kit logs in. */
  logIn?: SceneHandler<App, Phone>
  /** Fails the login on the sandbox's own page, in a real browser. Without it, the kit does. */
  failLogin?: SceneHandler<App, Phone>
  /** Presses Continue on the sandbox's logout page, in a real browser. Without it, the kit does. */
  finishLogout?: SceneHandler<App, Phone>
}

/** How to work one app, and how to tell what it shows. */
export interface Driver<App = unknown, Phone = unknown, Options = AccessEnablerOptions> {
  /** Starts the app. What it returns is each scene's `app`. */
  launch(launch: Launch<Options>): App | Promise<App>
  /** Ends the app: before each later launch, and, with `isLast`, at the end of the run. */
  close?(ending: { app: App; isLast: boolean }): unknown
  /** Opens the activation page afresh. What it returns is each scene's `phone`. */
  launchPhone?(launch: { options: ActivationOptions; sandbox: Sandbox }): Phone | Promise<Phone>
  closePhone?(ending: { phone: Phone }): unknown
  /** With `serve`: moves the app's clock on. Without it, the steps that take time are left out. */
  advance?(time: { app: App; ms: number }): unknown
  do: DriverActions<App, Phone>
  /**
   * A check for each screen and outcome. It should look once: the kit does the waiting. Beside those:
   * - `stopped`: nothing plays. It is called from each start of the app or end of a stream until a play is permitted.
   * - `waiting`: the app shows that it is busy, and no Sign in. It is called while a slow service has yet to answer.
   * - `idle`: no spinner is left. It is called whenever the app is at rest.
   * - `noError`: no error shows. It is called at rest, when nothing has failed since the last start or play.
   * - `padlocks`: those of `channels` that are on the screen are locked or not, as they should be.
   */
  see: Partial<Record<Screen | Outcome | Aspect, SceneHandler<App, Phone>>>
  /** A check that is called after every step. */
  always?: SceneHandler<App, Phone>
  /** Says what is on the screen, for the report of a failure. By default it is the text of this process's `document`. */
  describe?(scene: Scene<App, Phone>): string | Promise<string>
}
