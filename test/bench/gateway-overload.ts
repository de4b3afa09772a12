// Two instances on loopback get three times the plays that their caps admit, for a few seconds.
import { Agent, request } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { addressOf, prepare, secretOf, startProcess, withRedis } from './gateway-setup.ts'
import { bytes, compared, duration } from './table.ts'

const SERVICE_MS = 300
/** Far below the default, so that one small machine can offer three times as much and run everything else too. */
const OPEN_REQUESTS = 40
const ADMITTED_A_SECOND = (2 * OPEN_REQUESTS * 1000) / SERVICE_MS
const DEVICES = 10_000
const PHASE_MS = 5000
const TICK_MS = 5
const BODY = '{"resource":"news"}'

const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1]
const perSecond = (count) => `${Math.round(count)}`

function createLoad(urls, agent) {
  let played = 0
  const play = (dueAt = performance.now()) =>
    new Promise((resolve) => {
      const number = ++played
      const headers = { authorization: `Bearer ${secretOf(number % DEVICES)}`, 'x-forwarded-for': addressOf(number) }
      const end = (status) => resolve({ status, at: performance.now(), ms: performance.now() - dueAt })
      request(`${urls[number % urls.length]}/v1/requestors/EXAMPLE/play`, { method: 'POST', headers, agent })
        .on('response', (response) => response.resume().on('end', () => end(response.statusCode)))
        .on('error', () => end(0))
        .end(BODY)
    })

  /** Plays are sent on time whether or not the earlier ones have been answered, and are timed from when they were due. */
  async function offer(times, whileLoaded = () => {}) {
    const [startedAt, everyMs] = [performance.now(), 1000 / (ADMITTED_A_SECOND * times)]
    const plays = []
    for (let elapsed = 0; elapsed < PHASE_MS; elapsed = performance.now() - startedAt) {
      while (plays.length * everyMs <= elapsed) plays.push(play(startedAt + plays.length * everyMs))
      await sleep(TICK_MS)
    }
    const endedAt = performance.now()
    const measured = await whileLoaded()
    const answers = await Promise.all(plays)
    // None can be served in the service's first 300 ms, and those that end after the load do not count.
    const inTime = answers.filter(({ status, at }) => status === 200 && at <= endedAt)
    const served = (inTime.length * 1000) / (endedAt - startedAt - SERVICE_MS)
    return { answers, served, measured, endedAt }
  }
  return { play, offer }
}

/** All is well when a batch of plays that fits the caps is served whole, each in under twice the service's time. */
async function timeToRecover(play, since) {
  while (performance.now() - since < 30_000) {
    const answers = await Promise.all(Array.from({ length: OPEN_REQUESTS }, () => play()))
    if (answers.every(({ status, ms }) => status === 200 && ms < 2 * SERVICE_MS)) break
  }
  return performance.now() - since
}

async function measure(cleanUps) {
  const service = { ...(await startProcess(cleanUps)), answersAfterMs: SERVICE_MS }
  const { settings, redisUrl } = await prepare(cleanUps, service, 10, DEVICES)
  const options = { ...settings.options, trustedProxies: ['127.0.0.1'], limits: { openRequests: OPEN_REQUESTS } }
  const instances = [await startProcess(cleanUps), await startProcess(cleanUps)]
  for (const instance of instances) await instance.order('instance', { options, redisUrl })
  const agent = new Agent({ keepAlive: true, maxSockets: 500 })
  cleanUps.push(() => agent.destroy())
  const urls = instances.map(({ url }) => url)
  const { play, offer } = createLoad(urls, agent)
  const heap = async () => Math.max(...(await Promise.all(instances.map(({ order }) => order('heap')))))

  // The first of these also warms up.
  const below = [await offer(3), await offer(1), await offer(1.5)]
  const over = [await offer(3, heap), await offer(3), await offer(3, heap)]
  const recoveredMs = await timeToRecover(play, over.at(-1).endedAt)

  const peak = Math.max(...[...below, ...over].map(({ served }) => served))
  const served = Math.min(...over.map((phase) => phase.served))
  const answers = over.flatMap((phase) => phase.answers)
  const refusals = answers.filter(({ status }) => status === 503).map(({ ms }) => ms)
  const others = answers.filter(({ status }) => status !== 200 && status !== 503)
  return [
    { figure: 'Plays served a second, at three times the caps', ...compared(perSecond, [served, peak], 'the peak') },
    { figure: 'Time to refuse, 99th percentile', ...compared(duration, [percentile(refusals, 0.99), 100], 'the aim') },
    {
      figure: 'Answers that are neither a play nor a refusal',
      measured: `${others.length} of ${answers.length}`,
      baseline: '',
    },
    {
      figure: "An instance's heap after 15 s of it",
      ...compared(bytes, [over[2].measured, over[0].measured], 'after 5 s'),
    },
    { figure: 'Time until all is well again', ...compared(duration, [recoveredMs, 10_000], 'the aim') },
  ]
}

export const overload = withRedis(measure)
