// A request with no `state` says in several fields where its screen is. Only this file knows them.
import type { LoginStep } from '../../../machines/domain/bookmark.ts'
import { loginReturningTo, openLogins } from '../../../machines/domain/logins.ts'
import type { Ports } from '../../../machines/domain/ports.ts'
import type { PendingLogin } from '../../../machines/domain/records.ts'
import { storedBookmark } from '../../../machines/system/bookmark.ts'
import type { BodyOf, RouteName } from '../http/schemas.ts'
import { redirectUrlOf } from '../service.ts'
import type { Visit } from '../visit.ts'
import type { Answer } from './answer.ts'
import type { Start } from './outcome.ts'
import type { Serve } from './run-client.ts'

type Fields = Partial<BodyOf<'status'> & BodyOf<'login'> & BodyOf<'return'> & BodyOf<'play'>>

function shownLogin(name: RouteName, { showing, foreground }: Fields, ports: Ports): PendingLogin | undefined {
  if (name === 'return' || name === 'cancel' || name === 'logout') return undefined
  const logins = openLogins(ports.store.read())
  if (showing) return logins.find(({ code, url }) => showing === code || showing === url)
  // A TV that polls is showing its latest code, whether or not it says so.
  const latest = logins.pop()
  const isPolled = name === 'status' && !foreground && ports.flow === 'second-screen' && latest?.flow === ports.flow
  return isPolled && !latest.isInBackground ? latest : undefined
}

function stepOf(name: RouteName, fields: Fields, ports: Ports): LoginStep | undefined {
  const { url = '', attempt = 1 } = fields
  const isCheck = attempt > 1
  const login = isCheck ? loginReturningTo(ports, url) : shownLogin(name, fields, ports)
  // The app has done the waiting.
  const pause = isCheck || name === 'status' ? { endsAt: 0 } : undefined
  return login && { session: login, pause, checks: attempt - 1 }
}

function startOf(name: RouteName, visit: Visit): Start {
  const fields: Fields = visit.body
  const isCurrent = (): boolean => !fields.withSnapshot
  if (fields.launch) return { isEager: true, isCurrent }
  const page = { redirectUrl: redirectUrlOf(visit), inPartnerSettings: false, endsAt: Infinity }
  return {
    isCurrent,
    bookmarkFor: (ports) => ({
      ...storedBookmark(ports),
      login: stepOf(name, fields, ports),
      logoutPage: fields.showsLogout ? page : undefined,
    }),
  }
}

export async function serveAsReleased(name: RouteName, visit: Visit, serve: Serve): Promise<Answer> {
  const { launch, showsLogout }: Fields = visit.body
  const { result, error, keepForMs, callbacks, rest, hasFailed } = await serve(startOf(name, visit))
  if (hasFailed && error) {
    return launch
      ? { error, snapshot: { status: 'failed', error }, callbacks }
      : { error, snapshot: { status: 'signedOut', error } }
  }
  // The play waits for a login, whose screen and timing the app has from that login's own answers.
  if (name === 'resume' && result === undefined && !error) return {}
  const { snapshot, signedInBehind, timerInMs, redirectUrl } = rest ?? {}
  const askAgainInMs = timerInMs === 0 ? 1 : timerInMs
  // Such an app ends the logout's page by itself.
  if (showsLogout) return { result, snapshot: snapshot?.status === 'signingOut' ? { status: 'signedOut' } : snapshot }
  const answer = { result, error, snapshot, signedInBehind, askAgainInMs, keepForMs, callbacks }
  // The logout holds already.
  return snapshot?.status === 'signingOut' ? { ...answer, result: null, redirectUrl } : answer
}
