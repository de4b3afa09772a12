import { performance } from 'node:perf_hooks'
import { setTimeout as sleep } from 'node:timers/promises'
import { createRecorder } from '../../inspect/trace/recorder.ts'
import { createVirtualClock, serveSandbox, type Sandbox } from '../../sandbox/index.ts'
import type { Settings } from '../settings.ts'
import { GATEWAY_PATH, startGateway } from './gateway.ts'
import type { Stage } from './stage.ts'
import type { Wire } from './wire.ts'
import { worldOf } from './world.ts'

/** The app's time moves in slices, with a real gap after each in which its requests can come and go. */
const SLICE_MS = 1000
const GAP_MS = 25
/** Longer than any backoff, so this much silence means that the app has given up. */
const SILENCE_MS = 8000

const API_PATH = /^\/(o\/client|api\/v2(?!\/authenticate))\//
/** The recorder keeps each header that it is shown out of the trace, and a browser adds many that are no secret. */
const isCredential = ([name]: [string, string]): boolean => /^(authorization$|ap-|ad-|adobe-)/.test(name)

/** The app is in another process. `advanceApp` moves its clock; without that, both sides are on real time. */
export async function servedStage(
  settings: Settings,
  wire: Wire,
  advanceApp?: (ms: number) => Promise<unknown>,
): Promise<Stage> {
  const clock = advanceApp && createVirtualClock(Date.now())
  const recorder = createRecorder({ clock, maxEntries: 10_000 })
  /** How much more of the app's time this step may take. */
  let allowance = 0

  /** Lets the sandbox answer, and puts the exchange in the trace if it is a call of the API. */
  async function answer(request: Request, sandbox: Sandbox): Promise<Response> {
    const { method, url } = request
    if ((method !== 'GET' && method !== 'POST') || !API_PATH.test(new URL(url).pathname)) return sandbox.fetch(request)
    const body = await request.clone().text()
    const answering = sandbox.fetch(request)
    const record = recorder.wrapHttp(async () => {
      const response = await answering
      return { status: response.status, headers: {}, body: await response.clone().text() }
    })
    await record({ method, url, headers: Object.fromEntries([...request.headers].filter(isCredential)), body })
    return answering
  }

  async function routes(request: Request, sandbox: Sandbox): Promise<Response> {
    const own = await settings.serve?.routes?.(request, sandbox)
    if (own) return own
    if (gateway && new URL(request.url).pathname.startsWith(`${GATEWAY_PATH}/`)) return gateway(request)
    const response = await answer(request, sandbox)
    if (!response.body) return response
    const body = await response.text()
    wire.hear(body)
    // The logout page would move on by itself, before the test has looked at it.
    return new Response(body.replace(/<meta http-equiv="refresh"[^>]*>/, ''), response)
  }

  const sandbox = await serveSandbox({ ...worldOf(settings), port: settings.serve?.port, routes, clock })
  const toService = wire.tap(recorder.wrapHttp(sandbox.http))
  const gateway = settings.gateway && (await startGateway(settings.names, sandbox, { http: toService, clock }))

  async function skip(ms: number): Promise<void> {
    await clock?.advance(ms)
    await advanceApp?.(ms)
  }

  async function pause(): Promise<void> {
    const began = performance.now()
    await sleep(GAP_MS)
    // A busy machine can use up the allowance before the app has set its timer, so time then goes on at its real pace.
    if (allowance < SLICE_MS) return skip(Math.round(performance.now() - began))
    allowance -= SLICE_MS
    await skip(SLICE_MS)
  }

  const now = (): number => clock?.now() ?? Date.now()

  return {
    sandbox,
    recorder,
    now,
    moment: () => String(Math.floor(now() / SLICE_MS)),
    cutOff() {},
    appOptions: () => ({}),
    tabOptions: () => ({}),
    concurrency: () => ({ baseUrl: sandbox.concurrency.baseUrl, applicationId: sandbox.concurrency.applicationId }),
    phoneOptions: () => ({}),
    clientStatus: () => undefined,
    calls: [],
    skip,
    async settle({ ms, isSlow }) {
      allowance = ms
      for (let silence = 0; clock && isSlow && silence < SILENCE_MS && allowance >= SLICE_MS;) {
        const heard = sandbox.requests.length
        await pause()
        silence = heard === sandbox.requests.length ? silence + SLICE_MS : 0
      }
    },
    polls: () => undefined,
    pause,
    close: sandbox.close,
  }
}
