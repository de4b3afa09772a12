import { systemClock } from '../../adapters/system-clock.ts'
import { invalidArgument } from '../../machines/domain/errors.ts'
import type { DevicePorts } from '../../machines/domain/gateway.ts'
import { deepFreeze } from '../../machines/domain/snapshots.ts'
import { freshContext, isSettled, type DeviceContext } from '../../machines/remote/context.ts'
import { DEVICE_CHART } from '../../machines/remote/device.ts'
import { DEVICE_STEPS } from '../../machines/remote/steps.ts'
import { chooseStorage } from '../client/default-storage.ts'
import { createFrontEnd } from '../client/front-end.ts'
import { checkFields, checkValue, CLIENT_RULES, having, type Rule } from '../client/options.ts'
import { createGatewayPort } from './gateway-port.ts'
import { plainHttp } from './http.ts'
import { createReport } from './inspection.ts'
import { createLink } from './link.ts'
import { createMemory } from './memory.ts'
import { runChart, type RunningChart } from './run-chart.ts'
import { createStoredTexts } from './stored-text.ts'
import { createTimers } from './timers.ts'
import type { RemoteAccessEnabler, RemoteOptions } from './types.ts'

/** The device's secret goes with each request. */
const SAFE_URL = /^\s*(https:\/\/[^/]|http:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/|\s*$)|\/(?!\/))/i
const GATEWAY_URL: Rule = ['https, http on loopback, or a path', (url) => SAFE_URL.test(url)]
/** It removes nothing. */
const STORAGE = having('getItem', 'setItem')

/**
 * Makes a client that a gateway serves. It does no I/O and starts no timer until `setRequestor` is called.
 *
 * @throws An `EntitlementError` with the code `invalid_argument`, when an option is wrong.
 * @example
 * const tv = connectAccessEnabler({ gatewayUrl: 'https://tve.example.tv', flow: 'second-screen' })
 * tv.setRequestor('EXAMPLE')
 * const { mediaToken } = await tv.getAuthorization('news')
 */
export function connectAccessEnabler(options: RemoteOptions): RemoteAccessEnabler {
  // An app that has moved here may still pass what only the client on the device reads.
  checkFields('options', options, { gatewayUrl: GATEWAY_URL, ...CLIENT_RULES, storage: STORAGE })
  checkValue('gatewayUrl', options.gatewayUrl, GATEWAY_URL)
  if (!options.clock && typeof setTimeout !== 'function') {
    throw invalidArgument('There is no setTimeout here. Pass a clock, or define setTimeout and clearTimeout.')
  }
  const gatewayUrl = String(options.gatewayUrl).trim().replace(/\/+$/, '')
  const timers = createTimers(options.clock ?? systemClock)
  const getSnapshot: RemoteAccessEnabler['getSnapshot'] = () => chart.read().context.snapshot
  const { client, notify, isPending, refresh, finish } = createFrontEnd(options, {
    send: (event) => chart.send(event),
    getSnapshot,
    isStopped: () => chart.read().isStopped,
  })

  const storage = chooseStorage(options.storage)
  const openText = createStoredTexts(storage, timers, (error) => notify({ type: 'advisory', id: 'LS011', error }))
  const memory = createMemory(`tve-enabler:remote:${gatewayUrl}`, openText, (event) => chart.send(event))
  const description = { flow: options.flow ?? 'redirect', deviceInfo: options.deviceInfo }
  const link = createLink(gatewayUrl, description, options.http ?? plainHttp, memory, timers)
  let unwatch: (() => void) | undefined
  const ports: DevicePorts = {
    ...createGatewayPort(options, link, memory, timers),
    recall(requestorId) {
      unwatch ??= storage.watch?.(() => void memory.load(true))
      return memory.load().then(() => memory.recall(requestorId))
    },
    remember: memory.remember,
    isPending,
    notify,
    clock: timers,
  }

  const report = createReport(options.inspect, () => chart.read())
  const context = freshContext(ports, '', deepFreeze({ status: 'idle' }))
  const chart: RunningChart<DeviceContext> = runChart(DEVICE_CHART, DEVICE_STEPS, context, {
    // With nothing for the viewer to wait for, a timer keeps no Node process alive.
    after: (ms, run) => timers.after(ms, run, isSettled(getSnapshot())),
    onTransition: (taken, event) => report('microstep', event, taken),
    onRest(event) {
      report('snapshot', event)
      refresh()
    },
  })
  report('actor')

  return {
    ...client,
    stop() {
      chart.stop()
      report('snapshot', { type: 'xstate.stop' })
      timers.stop()
      unwatch?.()
      finish()
    },
  }
}
