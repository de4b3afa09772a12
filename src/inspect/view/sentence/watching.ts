import { isUnderWay } from '../../trace/likeness.ts'
import { shorten } from '../../trace/scrub.ts'
import { fieldOf, type TraceData, type TraceItem } from '../../trace/trace.ts'
import { durationOf, hasFailed } from '../wording.ts'
import { PROVIDER_GONE } from './ending.ts'
import { calm, errorText, sentence, textAt, trouble, type Reason, type Summary } from './reason.ts'
import { isAnswered, requestReason } from './requests.ts'
import { itemsSince, type Stay } from './stays.ts'

/** A resource may be a whole MRSS document. */
const MAX_RESOURCE = 60

const ENDINGS = new Map([
  ['loggedOut', calm('the viewer logged out')],
  ['passEnded', trouble('the temporary pass has ended')],
  ['endedByService', trouble('the service ended the sign-in')],
  ['providerRemoved', trouble(PROVIDER_GONE)],
  ['takenOver', trouble('another device took its place')],
  ['streamLimit', trouble('the subscriber is over the limit of streams')],
])

/** What a play waits for, by the end of its state's id. */
const WAITS = new Map([
  ['awaitingLaunch', 'the client to start'],
  ['replacingWaitingPlay', 'the client to start'],
  ['signingIn', 'a sign-in'],
  ['admitting', 'Concurrency Monitoring'],
  ['authorizing', 'a media token'],
  ['starting', "the app's player"],
])

/** These answers are verdicts, of which the playback's own status tells. */
const VERDICTS = [404, 409, 410]

function resourceAt(snapshot: TraceData | undefined, name: string): string | undefined {
  const resource = textAt(snapshot, name)
  return resource && shorten(resource, MAX_RESOURCE)
}

/** The second sentence: what is playing. `monitoring` holds the requests to Concurrency Monitoring. */
export function watchingOf(stays: readonly Stay[], monitoring: readonly TraceItem[], now: number): Summary | undefined {
  const stay = stays.at(-1)
  if (!stay) return undefined
  const { status, snapshot, first, latest } = stay
  const [resource = 'a stream', time] = [resourceAt(snapshot, 'resource'), durationOf(now - first.time)]
  const playing = resourceAt(snapshot, 'playing')
  const behind = playing ? `, while ${playing} plays` : ''
  const error = errorText(snapshot)
  if (latest.status === 'error') return sentence('Playback', [trouble('it has crashed')])

  switch (status) {
    case 'authorizing': {
      const [, wait] = [...WAITS].find(([name]) => latest.states.some((id) => id.endsWith(`.${name}`))) ?? []
      const reasons = [outageIn(itemsSince(monitoring, first), now), wait ? calm(`it waits for ${wait}`) : undefined]
      return sentence(`Starting ${resource} for ${time}${behind}`, reasons)
    }
    case 'playing': {
      const refusal = error ? trouble(`${resourceAt(snapshot, 'refused')} was refused with ${error}`) : undefined
      // The stream went on behind any play that was refused.
      const start = stays[stays.map((past) => resourceAt(past.snapshot, 'playing') === playing).lastIndexOf(false) + 1]
      return sentence(`Playing ${resource} for ${durationOf(now - (start ?? stay).first.time)}`, [
        refusal,
        outageIn(monitoring, now),
      ])
    }
    case 'blocked':
      return sentence(`Blocked from ${resource} for ${time}${behind}`, [
        trouble(limitText(fieldOf(snapshot, 'streams'))),
      ])
    case 'ended':
      return sentence(`Stopped playing ${resource} ${time} ago`, [ENDINGS.get(textAt(snapshot, 'reason') ?? '')])
    case 'failed':
      return sentence(`Failed to play ${resource} ${time} ago`, [trouble(`the error was ${error ?? 'not recorded'}`)])
    default:
      return undefined
  }
}

function limitText(streams: TraceData | undefined): string {
  const listed = Array.isArray(streams) ? streams : []
  const [, more] = /^… (\d+) more$/.exec(String(listed.at(-1))) ?? []
  const count = more ? listed.length - 1 + Number(more) : listed.length
  if (!count) return 'the subscriber is at the limit of streams'
  return count === 1 ? 'another stream uses up the limit' : `${count} other streams use up the limit`
}

function outageIn(monitoring: readonly TraceItem[], now: number): Reason | undefined {
  const last = monitoring.filter(isAnswered).at(-1)
  const isOutage = last && hasFailed(last) && !VERDICTS.includes(last.status ?? 0)
  return requestReason(isOutage ? monitoring : monitoring.filter(isUnderWay), now)
}
