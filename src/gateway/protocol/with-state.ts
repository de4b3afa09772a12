// The protocol for an app with one variable: `state` in, and `state`, `snapshot` and `next` out.
import { nanoid } from 'nanoid'
import type { Bookmark } from '../../../machines/domain/bookmark.ts'
import { fingerprint } from '../../../machines/domain/fingerprint.ts'
import { MAX_RESOURCE_BYTES } from '../../../machines/domain/limits.ts'
import { announcesStep } from '../../../machines/domain/notices.ts'
import type { Notice } from '../../../machines/domain/ports.ts'
import { isSameData } from '../../../machines/domain/same-data.ts'
import { exceedsBytes } from '../../../machines/domain/utf8.ts'
import { storedBookmark } from '../../../machines/system/bookmark.ts'
import type { RouteName } from '../http/schemas.ts'
import { badRequest } from '../refusal.ts'
import type { Visit } from '../visit.ts'
import type { Answer, Next, SentNotice } from './answer.ts'
import type { Outcome, Rest, Start, WaitingPlay } from './outcome.ts'
import { logoutPageOf } from './receipts.ts'
import type { Serve } from './run-client.ts'
import { readState, writeState, type Place } from './state.ts'

const ID_LENGTH = 12
/** Each of these sends the waiting play, replaces it or ends it. */
const ROUTES_THAT_END_A_WAIT: RouteName[] = ['play', 'resume', 'cancel', 'logout']

function startOf(visit: Visit, place?: Place): Start {
  const key = visit.body.idempotencyKey ?? place?.id
  // A library with `notices` may have made its screen by itself, so it says when it launches.
  const isLaunch = !visit.body.notices || ('launch' in visit.body && visit.body.launch)
  if (!place) return { key, isCurrent: () => false, bookmarkFor: isLaunch ? undefined : storedBookmark }
  const { id, drawn, play, resource, logoutEndsAt, ...bookmark } = place
  return {
    key,
    play: play && { ...play, resource },
    logoutsAtLogin: place.login && place.logouts,
    bookmarkFor: (): Bookmark => ({
      ...bookmark,
      wishes: { ...place.wishes, resource: place.login && resource },
      logoutPage: logoutEndsAt === undefined ? undefined : { ...logoutPageOf(visit), endsAt: logoutEndsAt },
    }),
    isCurrent: (ports) => !play && logoutEndsAt === undefined && isSameData(place.seen, storedBookmark(ports).seen),
  }
}

/** The play that waits for the login on screen, or that the end of that login has set free. */
function playAfter(name: RouteName, rest: Rest, start: Start): WaitingPlay | undefined {
  const { login, wishes } = rest.bookmark
  if (login && wishes.resource) return { ...start.play, ...rest.play, resource: wishes.resource }
  if (ROUTES_THAT_END_A_WAIT.includes(name)) return undefined
  // A launch takes up the play that an earlier run of the app left in the store.
  const play = start.bookmarkFor ? start.play : {}
  if (login) return play
  const isFree = rest.snapshot.status === 'signedIn' && !rest.snapshot.error
  return isFree && (play?.resource || rest.hasStoredPlay) ? play : undefined
}

function nextOf({ bookmark, timerInMs, question }: Rest, play?: WaitingPlay): Next | undefined {
  if (question && bookmark.login?.isAskingPartner) return question
  if (!play || bookmark.login)
    return timerInMs === undefined ? undefined : { route: 'status', body: {}, afterMs: timerInMs }
  const { resource } = play
  return {
    afterMs: 0,
    ...(resource ? { route: 'play', body: { resource, signIn: true } } : { route: 'resume', body: {} }),
  }
}

function toSent(notice: Notice): SentNotice[] {
  switch (notice.type) {
    case 'picker.needed':
      return [{ type: notice.type }]
    case 'code.issued': {
      const { code, url, expiresAt } = notice.login
      return [{ type: notice.type, login: { code, url, expiresAt } }]
    }
    case 'wait.ended':
      return notice.wait === 'requestor' ? [] : [{ type: notice.type, wait: notice.wait, error: notice.error }]
    case 'navigation.needed':
    case 'signIn.known':
    case 'logout.refused':
    case 'advisory':
    case 'partner.fellBack':
      return [notice]
    default:
      return []
  }
}

function screenOf(
  name: RouteName,
  { body, scope }: Visit,
  outcome: Outcome,
  rest: Rest,
  start: Start,
  place?: Place,
): Answer {
  const { snapshot, signedInBehind, redirectUrl } = rest
  const { logoutPage, wishes, ...bookmark } = rest.bookmark
  const waiting = playAfter(name, rest, start)
  const play = body.notices && !waiting?.resource ? undefined : waiting
  const toState = (id: string): string =>
    writeState({
      id,
      drawn: fingerprint(JSON.stringify(body.notices ? [snapshot, signedInBehind] : snapshot)),
      ...bookmark,
      wishes: { providerId: wishes.providerId, skipPicker: wishes.skipPicker },
      logoutEndsAt: logoutPage?.endsAt,
      play: play && { requests: play.requests },
      resource: play?.resource,
    })

  // An app opens the provider's page each time that it draws it, and a slow answer must not undo a later one.
  const isNext = name === 'apple' || (name === 'status' && !('foreground' in body && body.foreground))
  const isAsItWas = place && toState(place.id) === body.state
  const hasDoubt = rest.timerInMs === 0 && snapshot.status === 'signedIn'
  if (isAsItWas && !isNext && !hasDoubt && !outcome.hasReceipt && !outcome.notices.some(announcesStep)) return {}
  const next = nextOf(rest, body.notices ? undefined : play)
  // The checks after a return are few, and must not be used up during a pause that the service has asked for.
  if (next?.route === 'status' && snapshot.status === 'signingIn' && scope.retryAt) {
    next.afterMs = Math.max(next.afterMs, Math.ceil(scope.retryAt - scope.settings.clock.now()))
  }
  return { state: toState(nanoid(ID_LENGTH)), snapshot, next, signedInBehind, redirectUrl }
}

/** Serves a request that has a `state`. */
export async function serveWithState(name: RouteName, visit: Visit, state: string, serve: Serve): Promise<Answer> {
  const place = readState(state)
  if (exceedsBytes(place?.resource ?? '', MAX_RESOURCE_BYTES)) throw badRequest("state is none of the gateway's.")
  const start = startOf(visit, place)
  const outcome = await serve(start)
  const { notices, rest, hasFailed, hasReceipt, ...answer } = outcome
  if (hasFailed && !start.bookmarkFor && answer.error) {
    return { ...answer, state: '', snapshot: { status: 'failed', error: answer.error } }
  }
  return {
    ...answer,
    ...(rest && screenOf(name, visit, outcome, rest, start, place)),
    notices: visit.body.notices && !hasFailed ? notices.flatMap(toSent) : undefined,
    states: visit.body.withStates ? rest?.states : undefined,
  }
}
