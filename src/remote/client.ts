import { systemClock } from '../../adapters/system-clock.ts'
import { abortedBy, EntitlementError, invalidArgument } from '../../machines/domain/errors.ts'
import { MAX_PREAUTHORIZED_RESOURCES } from '../../machines/domain/limits.ts'
import type { Authorization, Profile } from '../../machines/domain/types.ts'
import type { Answer } from '../gateway/protocol/answer.ts'
import { checkGuide } from './guide.ts'
import { createLink, toError } from './link.ts'
import { createSession, type Session } from './session.ts'
import { createTimers } from './timers.ts'
import type { RemoteAccessEnabler, RemoteOptions } from './types.ts'
import { createView, isSettled, legacyCodesOf } from './view.ts'

/** The device's secret goes with each request. */
const SAFE_URL = /^(https:\/\/[^/]|http:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/|$)|\/(?!\/))/i

const ignore = (): void => {}

/**
 * Makes a client that a gateway serves. It does no I/O and starts no timer until `setRequestor` is called.
 *
 * @throws An `EntitlementError` with the code `invalid_argument`, when `gatewayUrl` is wrong.
 * @example
 * const tv = connectAccessEnabler({ gatewayUrl: 'https://tve.example.tv', flow: 'second-screen' })
 * tv.setRequestor('EXAMPLE')
 * const { mediaToken } = await tv.getAuthorization('news')
 */
export function connectAccessEnabler(options: RemoteOptions): RemoteAccessEnabler {
  const gatewayUrl = String(options?.gatewayUrl).trim()
  if (!SAFE_URL.test(gatewayUrl)) throw invalidArgument('gatewayUrl must be https, http on loopback, or a path.')
  const timers = createTimers(options.clock ?? systemClock)
  const link = createLink(gatewayUrl.replace(/\/+$/, ''), options, timers)
  const view = createView(options)
  const status = (): string => view.getSnapshot().status
  /** The errors that the gateway has told the delegate of. */
  const announced = new WeakSet<object>()

  let current: { requestorId: string; session: Session; launch: Promise<void> } | undefined
  let isStopped = false
  let queue: Promise<unknown> = Promise.resolve()
  let logoutPage: { closed: Promise<void>; close(): void } | undefined
  let chosenProviderId: string | undefined

  function inTurn<Value>(task: () => Promise<Value>): Promise<Value> {
    const done = queue.then(() => logoutPage?.closed).then(task)
    queue = done.catch(ignore)
    return done
  }
  const host = { link, view, timers, inTurn }

  function checked(answer: Answer, told = announced): Answer {
    if (!answer.error) return answer
    const error = toError(answer.error)
    if (answer.callbacks?.length) told.add(error)
    throw error
  }

  /** Runs a method. `onFailure` tells the delegate of an error that the gateway has not. */
  function call<Value>(
    run: (session: Session) => Promise<Value>,
    onFailure = (error: EntitlementError): void => view.report('N500', error),
  ): Promise<Value> {
    const promise = new Promise<Value>((resolve) => {
      if (isStopped) throw abortedBy('stop')
      if (!current) throw new EntitlementError('requestor_not_set', 'No requestor is set. Call setRequestor first.')
      resolve(current.session.guard(run(current.session)))
    })
    // This also lets an app that relies on the delegate ignore the promise.
    promise.catch((error: EntitlementError) => announced.has(error) || onFailure(error))
    return promise
  }

  const query = <Value>(route: string, fields?: Record<string, unknown>): Promise<Value> =>
    call(async (session) => {
      await queue
      return checked(await session.ask(route, fields)).result as Value
    })

  /** Starts a login, joins the one on screen, or finds that none is needed. */
  function askToSignIn(session: Session, route: string, fields: Record<string, unknown>): Promise<Answer> {
    const providerId = chosenProviderId
    const leads = !!providerId || status() !== 'choosingProvider'
    if (status() !== 'signedIn' || fields.force) {
      chosenProviderId = undefined
      if (providerId || isSettled(view.getSnapshot())) session.show({ status: 'signingIn' })
    }
    return session.askAboutLogin(route, { showing: session.showing(), providerId, ...fields }, leads)
  }

  /** An answer with no result means that the viewer has a login to finish. */
  const resultAfterLogin = <Value>(
    session: Session,
    answer: Answer,
    then: (profile: Profile) => Value | Promise<Value>,
  ) => (checked(answer).result === undefined ? session.whenSignedIn().then(then) : (answer.result as Value))

  const authorize = (signIn: boolean) => (resource: string) =>
    call<Authorization>(
      async (session) => {
        const withSnapshot = status() !== 'signedIn'
        const fields = { resource, signIn, withSnapshot }
        const answer = await (signIn && withSnapshot
          ? inTurn(() => askToSignIn(session, 'play', fields))
          : queue.then(() => session.ask('play', fields)))
        return resultAfterLogin(
          session,
          answer,
          async () => checked(await session.ask('play', { resource })).result as Authorization,
        )
      },
      (error) => {
        const [errorId, text] = legacyCodesOf(error, 'Z500')
        view.report(errorId, error, resource)
        view.tell('tokenRequestFailed', resource, text, '')
      },
    )

  function launch(requestorId: string): void {
    current?.session.end(abortedBy('setRequestor'))
    logoutPage?.close()
    chosenProviderId = undefined
    view.show({ status: 'initializing' })
    const session = createSession(host, requestorId)
    const launched: Promise<void> = inTurn(() =>
      session
        .ask('status', { launch: true }, true)
        .then((answer) => void checked(answer, view.reported))
        .catch((error: EntitlementError) => {
          if (current?.launch === launched) {
            view.show({ status: 'failed', error: error.toJSON() })
            current.session.end(error)
            current = undefined
          }
          throw error
        }),
    )
    current = { requestorId, session, launch: launched }
  }

  async function logOut(session: Session, earlier: Session): Promise<void> {
    await inTurn(async () => {
      earlier.end(abortedBy('logout'))
      session.show({ status: 'signingOut' })
      const { redirectUrl, askAgainInMs = 0 } = await session
        .ask('logout', {}, true)
        .then(checked)
        .catch((error: unknown) => {
          session.show(earlier.lastSettled())
          throw error
        })
      if (!redirectUrl) return
      let close = ignore
      const closed = new Promise<void>((resolve) => (close = resolve)).then(() => {
        logoutPage = undefined
        cancelTimeout()
        session.show({ status: 'signedOut' })
        view.tell('setAuthenticationStatus', 0, '')
      })
      const cancelTimeout = timers.after(askAgainInMs, close)
      logoutPage = { closed, close }
    })
    await logoutPage?.closed
  }

  return {
    setRequestor(requestorId) {
      const isText = typeof requestorId === 'string'
      if (isText && !isStopped && requestorId !== current?.requestorId) launch(requestorId)
      return call(
        async (session) => {
          if (!isText) throw invalidArgument('The requestor id must be text.')
          if (status() === 'initializing') return current?.launch
          await inTurn(() => session.ask('status', { foreground: true, showing: session.showing() }))
            .then(checked)
            .catch((error: EntitlementError) => {
              // As in the client, an outage does not fail a return to the foreground.
              if (error.code === 'aborted') return
              view.report('N500', error)
              view.tell('setRequestorComplete', 1)
            })
        },
        (error) => {
          const isNews = !view.reported.has(error) && error.code !== 'aborted'
          view.report('CFG404', error)
          if (isNews) view.tell('setRequestorComplete', 0)
        },
      )
    },
    checkAuthentication: () => query('profile'),
    getAuthentication: (given) =>
      call(async (session) => {
        // `onclick={tv.getAuthentication}` passes an event, which has neither field.
        const fields = { force: given?.force, skipPicker: given?.skipPicker }
        return resultAfterLogin(
          session,
          await inTurn(() => askToSignIn(session, 'login', fields)),
          (profile) => profile,
        )
      }),
    setSelectedProvider: (providerId) =>
      void call(async (session) => {
        chosenProviderId = providerId ?? undefined
        if (providerId === null) session.cancelLogin()
        await inTurn(async () => {
          if (providerId === null) {
            // A call just before this one may have begun a login.
            session.cancelLogin()
            await session.ask('cancel', { callbacks: false })
          }
          // Or it may have taken the choice along.
          else if (chosenProviderId && !isSettled(view.getSnapshot()))
            await askToSignIn(session, 'login', { force: true })
        })
      }),
    handleExternalURL: (url) =>
      call(async (session) => {
        if (logoutPage) {
          const { closed, close } = logoutPage
          if (!(await session.ask('return', { url, showsLogout: true })).result) return false
          close()
          return closed.then(() => true)
        }
        const { result } = await inTurn(() => session.askAboutLogin('return', { url }, true))
        if (result === undefined) await session.whenSignedIn().catch(ignore)
        return result !== false
      }).catch(() => false),
    resumeAuthorization: () =>
      call(async (session) => {
        await queue
        const ask = async (): Promise<unknown> =>
          checked(await session.ask('resume', { showing: session.showing() })).result
        const result = await ask()
        if (result !== undefined) return result as Authorization | null
        if (!isSettled(view.getSnapshot())) await session.whenSignedIn().catch(ignore)
        return ((await ask()) ?? null) as Authorization | null
      }),
    getAuthorization: authorize(true),
    checkAuthorization: authorize(false),
    checkPreauthorizedResources: (resources, given) =>
      call(
        async (session) => {
          if (!Array.isArray(resources) || resources.length > MAX_PREAUTHORIZED_RESOURCES) {
            throw invalidArgument('resources must be a list of at most 1,000.')
          }
          const asked = resources.slice()
          await queue
          if (given?.cache === false) for (const resource of asked) session.permits.delete(resource)
          return checkGuide(asked, session.permits, timers.now(), (some) =>
            session.ask('guide', { resources: some }).then(checked),
          )
        },
        (error) => view.report('P100', error),
      ),
    getSelectedProvider: () => query('provider'),
    getProviders: () => query('providers'),
    getMetadata: (key, resource) => query('metadata', { key, resource }),
    refreshProfile: () => query('profile', { refresh: true }),
    logout() {
      const earlier = current?.session
      if (current && earlier) {
        // It waits for a launch or another logout, and for nothing else.
        if (!/^(initializing|signingOut)$/.test(status())) {
          earlier.end(abortedBy('logout'))
          view.show({ status: 'signingOut' })
          queue = Promise.resolve()
        }
        chosenProviderId = undefined
        current.session = createSession(host, current.requestorId, earlier)
      }
      return call((session) => logOut(session, earlier ?? session))
    },
    getSnapshot: view.getSnapshot,
    subscribe: view.subscribe,
    stop() {
      isStopped = true
      view.stop()
      timers.stop()
      current?.session.end(abortedBy('stop'))
    },
  }
}
