import { nanoid } from 'nanoid/non-secure'
import type { Supplied } from '../../adapters/pass/settings.ts'
import { invalidArgument } from '../../machines/domain/errors.ts'
import type { DevicePorts, GatewayRequest, Reply } from '../../machines/domain/gateway.ts'
import { isLoginStep } from '../../machines/remote/context.ts'
import type { Answer, SentNotice } from '../gateway/protocol/answer.ts'
import { checkGuide } from './guide.ts'
import type { Link, Sending, Silence } from './link.ts'
import type { Memory, Owed } from './memory.ts'
import { toMessage, toReply } from './messages.ts'
import type { Timers } from './timers.ts'
import type { RemoteOptions } from './types.ts'

const SUPPLY_TIMEOUT_MS = 15_000
/** The gateway's own. */
const POLL_INTERVAL_MS = 3000
const MAX_URL_LENGTH = 2700

/** The chart's requests, over the link. */
export function createGatewayPort(
  options: RemoteOptions,
  link: Link,
  memory: Memory,
  timers: Timers,
): Pick<DevicePorts, 'ask' | 'owe'> {
  const run = nanoid()
  let lastLogout: Owed | undefined
  /** A state names the waiting play, so the cancel of one gives another. The request that got it may have been left since. */
  let withdrawal: { from: string; answer: Answer } | undefined
  /** A step of a login that the chart has left may still arrive, and must do so before the next step or a cancel. */
  let lastStep: Promise<unknown> = Promise.resolve()

  /** The app's own error is not passed on, since its text may hold a secret. */
  const supply = <Value>(name: string, source?: Supplied<Value>): Promise<Value | undefined> =>
    new Promise((resolve, reject) => {
      if (typeof source !== 'function') return resolve(source)
      const fail = (): void => reject({ error: invalidArgument(`The function given as ${name} failed.`) })
      const cancel = timers.after(SUPPLY_TIMEOUT_MS, fail)
      void Promise.resolve()
        .then(source as () => Value)
        .then(resolve, fail)
        .then(cancel)
    })

  /** Only a step of a login, a play and a guide fail for want of one of these. */
  async function commonFields(route: string): Promise<object> {
    const page = typeof location === 'object' && options.flow !== 'second-screen' && /^https?:.*/.exec(location.href)
    const { redirectUrl, visitorId, tempPassIdentity, sso } = options
    const sources: Record<string, Supplied<unknown>> = {
      redirectUrl,
      visitorId,
      tempPassIdentity,
      platformToken: sso?.platformToken,
      serviceToken: sso?.serviceToken,
    }
    const fields: Record<string, unknown> = { notices: true, withStates: options.inspect && true }
    for (const name of Object.keys(sources)) {
      const supplied = supply(name, sources[name])
      fields[name] = await (/^(login|play|guide)$/.test(route) ? supplied : supplied.catch(() => undefined))
    }
    return { ...fields, redirectUrl: fields.redirectUrl ?? (page ? page[0] : undefined) }
  }

  const send = async (requestorId: string, route: string, fields: object, sending: Sending): Promise<Answer> =>
    link(
      `requestors/${encodeURIComponent(requestorId)}/${route}`,
      { ...fields, ...(await commonFields(route)) },
      { ...sending, deviceId: () => supply('deviceId', options.deviceId) },
    )

  /** It holds already, so it is sent whatever has come since, unless another tab has seen to it. */
  async function sendOwed(owed: Owed, requestorId: string, isRetried: boolean, state = ''): Promise<Answer> {
    const isWanted = (): boolean => owed === lastLogout || memory.notes().owed.some(({ key }) => key === owed.key)
    const answer = await send(
      requestorId,
      owed.route,
      { state, resource: owed.resource, idempotencyKey: owed.key },
      { isRetried, isBlank: false, isWanted },
    )
    await memory.load()
    await memory.strike(owed)
    return answer
  }

  async function exchange(request: GatewayRequest, isWanted: () => boolean): Promise<Reply> {
    const { requestorId, job, screen, isBlank, isAside, isRetried = 'callId' in job || job.type === 'login' } = request
    if (job.type === 'call.logout' && lastLogout)
      return toReply(job, await sendOwed(lastLogout, requestorId, true), timers.now())

    /** The delegate hears of a logout that the service refuses, also of one that was owed. */
    const late: SentNotice[] = []
    async function ask(route: string, fields?: object): Promise<Answer> {
      const latest = (): Answer => (withdrawal?.from === screen.state ? withdrawal.answer : {})
      const stateNow = (): string => latest().state ?? screen.state
      for (const owed of memory.notes().owed) {
        if ((owed.route !== 'logout' && owed.requestorId !== requestorId) || (owed.resource && isAside)) continue
        const answer = await sendOwed(owed, requestorId, isRetried, owed.resource && stateNow()).catch(
          (silence: Silence) => {
            if (silence.error.code !== 'aborted') throw silence
          },
        )
        if (owed.resource && screen.state && answer?.state)
          withdrawal = { from: screen.state, answer: { ...answer, result: undefined } }
        late.push(
          ...(answer?.notices ?? []).filter(
            ({ type }) => owed.resource || type === 'logout.refused' || type === 'advisory',
          ),
        )
      }
      const idempotencyKey = 'callId' in job ? `${run} ${job.callId}` : undefined
      const place = { state: stateNow(), idempotencyKey }
      const answer = await send(requestorId, route, { ...place, ...fields }, { isRetried, isBlank, isWanted })
      const notices = [...late.splice(0), ...(answer.notices ?? [])]
      return { ...(!answer.state && latest()), ...answer, notices }
    }

    await memory.load()
    if (job.type === 'call.preauthorize')
      return checkGuide(request, job, timers.now(), (resources) => ask('guide', { resources }))
    // The gateway takes no blank or endless URL, and what follows the path does not count.
    const url = job.type === 'call.handleExternalURL' && job.url.replace(/[?#][^]*/, '')
    if (url !== false && (!/\S/.test(url) || url.length > MAX_URL_LENGTH)) return { value: false, notices: [] }
    const [route, fields] = toMessage(request)
    const answer = await ask(route, url ? { url } : fields)
    const { next, snapshot } = answer
    if (next && snapshot?.status === 'awaitingSecondScreen')
      next.afterMs += (options.pollIntervalMs ?? POLL_INTERVAL_MS) - POLL_INTERVAL_MS
    return toReply(job, answer, timers.now())
  }

  return {
    ask(request, isWanted) {
      const { job, isAside } = request
      const turn = isAside || job.type === 'call.logout' || job.type === 'launch' ? Promise.resolve() : lastStep
      const reply = turn
        .then(() => exchange(request, isWanted))
        .catch((silence: Silence): Reply => ({ ...silence, isUnanswered: true, notices: [] }))
      if (!isAside) lastStep = isLoginStep(job) ? reply : turn
      return reply
    },
    owe(route, requestorId, resource) {
      const owed = memory.owe(route, requestorId, resource)
      if (route === 'logout') lastLogout = owed
    },
  }
}
