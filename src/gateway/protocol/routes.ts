import { nanoid } from 'nanoid'
import type { ResumedPlay } from '../../../machines/authorization/resumption.ts'
import { abortedBy, EntitlementError } from '../../../machines/domain/errors.ts'
import { fingerprint, resourceKey } from '../../../machines/domain/fingerprint.ts'
import { loginsIn } from '../../../machines/domain/logins.ts'
import { logoutCount } from '../../../machines/domain/logout-fence.ts'
import type { Notice, PermitCache } from '../../../machines/domain/ports.ts'
import { storedBookmark } from '../../../machines/system/bookmark.ts'
import type { BodyOf, RouteName } from '../http/schemas.ts'
import { issueSupportId } from '../support/support-id.ts'
import type { Visit } from '../visit.ts'
import type { Outcome, Start } from './outcome.ts'
import { findReceipt, logoutPageOf, untilCancel, withReceipt, withResumeReceipt } from './receipts.ts'
import { runClient, type ClientRun } from './run-client.ts'
import { runPlay } from './run-play.ts'

/** For a permit to which Adobe set no end. */
const LONGEST_KEEP_MS = 24 * 3_600_000

type Route<Name extends RouteName> = (visit: Visit<BodyOf<Name>>, start: Start) => Promise<Outcome>

const nothing = (): void => {}

/** A launch could find a sign-in, which a cancel or a logout is there to prevent. */
const withoutLaunch = (start: Start): Start => ({ ...start, bookmarkFor: start.bookmarkFor ?? storedBookmark })

/** The steps of one device's login take turns, so that two at once show one code, and none outlives a cancel. */
function loginStep(visit: Visit, start: Start, run: ClientRun): Promise<Outcome> {
  const fenced = untilCancel(visit)
  return visit.device.withLock('login', () => runClient(fenced, start, run))
}

/** Starts a login or joins one. Requests can overtake each other, and one that a logout has overtaken is void. */
function signIn(visit: Visit<BodyOf<'login' | 'play'>>, start: Start, run: ClientRun): Promise<Outcome> {
  const logouts = (): number => logoutCount(visit.device.read().records)
  const logoutsWhenSent = start.logoutsAtLogin ?? logouts()
  const { providerId } = visit.body
  return loginStep(visit, start, {
    ...run,
    call(client, running) {
      if (logouts() !== logoutsWhenSent) return Promise.reject(abortedBy('a logout'))
      const before = client.getSnapshot()
      if (providerId) client.setSelectedProvider(providerId)
      // The choice has failed the login that this call was to join, as one that is not listed does.
      const after = client.getSnapshot()
      if (after !== before && 'error' in after && after.error && after.status !== 'awaitingSecondScreen') {
        return Promise.reject(new EntitlementError(after.error.code, after.error.message, after.error))
      }
      return run.call(client, running)
    },
  })
}

const status: Route<'status'> = (visit, start) => {
  const { device, requestorId, body } = visit
  const run = loginsIn(device.read().records, requestorId).length ? loginStep : runClient
  return run(visit, start, {
    runsTimers: true,
    call: (client) => (body.foreground ? client.setRequestor(requestorId) : null),
  })
}

const login: Route<'login'> = (visit, start) => {
  const { force, skipPicker, providerId, resource } = visit.body
  return signIn(visit, start, {
    progress: { resource },
    // A choice joins the login on screen, also one that was forced.
    call: (client) =>
      client.getAuthentication({ force: force || (!!providerId && start.logoutsAtLogin !== undefined), skipPicker }),
  })
}

const takeReturn: Route<'return'> = async (visit, start) => {
  const { url, attempt } = visit.body
  const key = start.key && `${start.key} ${fingerprint(url)}`
  const outcome = await loginStep(visit, start, {
    runsTimers: !!attempt,
    call: (client) => client.handleExternalURL(url),
  })
  if (!key || outcome.result === undefined) return outcome
  if (findReceipt(visit, 'return', key)) return { ...outcome, result: true, hasReceipt: true }
  return outcome.result ? withReceipt(visit, { return: { key } }, outcome) : outcome
}

const cancel: Route<'cancel'> = async (visit, given) => {
  const { requestorId, body } = visit
  const { resource } = body
  const [start, { key }] = [withoutLaunch(given), given]
  const run = (call: ClientRun['call']): ClientRun => ({ withoutList: true, call })
  if (resource)
    return loginStep(
      visit,
      start,
      run((_, { actor }) => actor.send({ type: 'play.withdrawn', resource })),
    )
  const cancelLogin = run((client) => client.setSelectedProvider(null))
  if (!key) return loginStep(visit, start, cancelLogin)
  // It waits for no poll, whose late answer its receipt makes void. Sent again, it must not end a later login.
  const isRepeat = start.logoutsAtLogin === undefined && findReceipt(visit, 'cancel', key)
  if (isRepeat) return { ...(await runClient(visit, start, run(nothing))), hasReceipt: true }
  return withReceipt(visit, { cancel: { key, requestorId } }, await runClient(visit, start, cancelLogin))
}

/** A play is new cause to ask about a doubtful sign-in. */
const afterPlay = ({ bookmarkFor = storedBookmark, ...start }: Start): Start => ({
  ...start,
  bookmarkFor: (ports) => ({ ...bookmarkFor(ports), doubt: undefined }),
})

const play: Route<'play'> = async (visit, start) => {
  const { resource, signIn: maySignIn = false, withoutToken } = visit.body
  const progress =
    start.play?.resource === resource && start.logoutsAtLogin === undefined
      ? { requests: start.play.requests, hasSignedIn: true }
      : {}
  const call: ClientRun['call'] = (client) => client[maySignIn ? 'getAuthorization' : 'checkAuthorization'](resource)
  if (withoutToken) return signIn(visit, start, { call: (client) => client.signInToPlay(resource) })
  if (!start.bookmarkFor) return signIn(visit, start, { call })

  const { outcome, requests, isAllDone } = await runPlay(visit, start, { resource, maySignIn, ...progress })
  if (!outcome) return signIn(visit, start, { call, progress: { ...progress, requests } })
  if (isAllDone) return outcome
  const {
    rest,
    notices,
    callbacks = [],
  } = await runClient(visit, afterPlay(start), { withoutList: true, call: nothing })
  outcome.callbacks?.push(...callbacks)
  return { ...outcome, rest, notices: [...outcome.notices, ...notices] }
}

const resumedIn = (notices: Notice[]): string | undefined =>
  notices.flatMap((notice) => (notice.type === 'call.settled' && (notice.value as ResumedPlay)?.resource) || []).pop()

const resume: Route<'resume'> = async (visit, start) => {
  const { key } = start
  const claimed = findReceipt(visit, 'resume', key)?.resource
  const outcome = await runClient(key ? withResumeReceipt(visit, key) : visit, start, {
    call(client) {
      if (visit.body.withoutToken) return claimed ?? client.takeWaitingPlay()
      return claimed ? client.checkAuthorization(claimed) : client.resumeAuthorization()
    },
  })
  const resource = claimed ?? resumedIn(outcome.notices)
  if (!resource) return outcome
  // A result is a permit or null, since generated types cannot read one that is sometimes text.
  return { ...outcome, resource, hasReceipt: !!key, ...(typeof outcome.result === 'string' && { result: null }) }
}

const guide: Route<'guide'> = async (visit, start) => {
  const { resources } = visit.body
  let permits: PermitCache | undefined
  const outcome = await runClient(visit, start, {
    call(client, { ports }) {
      permits = ports.permits
      return client.checkPreauthorizedResources(resources)
    },
  })
  const now = visit.scope.settings.clock.now()
  const timeLeft = (resource: string): number => (permits?.get(resourceKey(resource))?.expiresAt ?? now) - now
  const keepForMs = resources.map((resource) => Math.floor(Math.min(Math.max(timeLeft(resource), 0), LONGEST_KEEP_MS)))
  return outcome.error ? outcome : { ...outcome, keepForMs }
}

/** Puts the machines back on the page that this logout led to, or at its end. It must not end a later sign-in. */
async function repeatLogout(visit: Visit, start: Start, endsAt = 0): Promise<Outcome> {
  const logoutPage = { ...logoutPageOf(visit), endsAt }
  const again: Start = { ...start, bookmarkFor: (ports) => ({ ...storedBookmark(ports), logoutPage }) }
  const { result, ...outcome } = await runClient(visit, again, { withoutList: true, runsTimers: true, call: nothing })
  const url = outcome.rest?.bookmark.logoutPage?.url
  if (url) outcome.notices.push({ type: 'navigation.needed', url, purpose: 'logout' })
  return { ...outcome, result: url ? undefined : null, hasReceipt: true }
}

const logout: Route<'logout'> = (visit, start) => {
  // One with no key leaves a receipt too, which holds the provider's page and replaces those of the viewer.
  const { key = nanoid() } = start
  async function logOut(): Promise<Outcome> {
    const run: ClientRun = { withoutList: true, call: (client) => client.logout() }
    const outcome = await runClient(visit, { ...start, bookmarkFor: storedBookmark }, run)
    return withReceipt(visit, { logout: { key, page: outcome.rest?.bookmark.logoutPage } }, outcome)
  }
  if (!start.key) return logOut()
  return visit.device.withLock(`logout:${fingerprint(key)}`, () => {
    const receipt = findReceipt(visit, 'logout', key)
    return receipt ? repeatLogout(visit, start, logoutPageOf(visit).url ? receipt.page?.endsAt : 0) : logOut()
  })
}

/** The support id is the gateway's own. As a key here, it needs no new method of the remote client. */
const metadata: Route<'metadata'> = async (visit, start) => {
  const { scope, device, body } = visit
  const supportId = body.key === 'SUPPORT_ID' && (await issueSupportId(scope, device))
  return runClient(visit, start, {
    withoutList: !!supportId,
    call: (client) =>
      supportId ? { value: supportId, encrypted: false } : client.getMetadata(body.key, body.resource),
  })
}

const query =
  <Name extends RouteName>(
    call: (client: Parameters<ClientRun['call']>[0], body: BodyOf<Name>) => unknown,
  ): Route<Name> =>
  (visit, start) =>
    runClient(visit, start, { call: (client) => call(client, visit.body) })

/** Each route is one of the client's methods. */
export const ROUTES: { [Name in RouteName]: Route<Name> } = {
  status,
  providers: (visit, start) => runClient(visit, start, { isForList: true, call: (client) => client.getProviders() }),
  provider: query((client) => client.getSelectedProvider()),
  profile: query<'profile'>((client, { refresh }) =>
    refresh ? client.refreshProfile() : client.checkAuthentication(),
  ),
  metadata,
  login,
  apple: (visit, start) => loginStep(visit, start, { call: (_, { ports }) => ports.apple?.deliver() }),
  return: takeReturn,
  cancel,
  play,
  resume,
  guide,
  logout,
}
