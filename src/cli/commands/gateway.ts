import { createGateway, type Gateway, type GatewayLogEntry, type GatewayOptions } from '../../gateway/index.ts'
import { badUsage } from '../failure.ts'
import type { GatewayFlags } from '../gateway/flags.ts'
import { serveGateway } from '../gateway/server.ts'
import { gatewaySettings, inFlagWords } from '../gateway/settings.ts'
import { openStore } from '../gateway/store.ts'
import { whenAborted, type Context } from '../host.ts'

/** Within the 30 seconds that Kubernetes and ECS allow by default. */
const SHUTDOWN_GRACE_MS = 25_000

const STORE_NOTES = {
  memory: 'Devices are kept in memory, so a restart forgets everyone. For production, give --redis.',
  redis: 'Devices are kept in Redis.',
  'redis-sentinel': 'Devices are kept in the Redis that the sentinels name.',
  'redis-cluster': 'Devices are kept in the Redis cluster.',
}

const toLine = ({ route, status, ms, requestorId, device, error, trace, cause }: GatewayLogEntry): string =>
  [status, route, `${ms}ms`, requestorId, device, error, trace, cause].filter(Boolean).join(' ')

function createChecked(options: GatewayOptions): Gateway {
  try {
    return createGateway(options)
  } catch (error) {
    throw badUsage(inFlagWords((error as Error).message))
  }
}

export async function gateway(context: Context, flags: GatewayFlags): Promise<void> {
  const { output, signal, clock } = context
  const settings = await gatewaySettings(context, flags)
  const { kind, store, close } = await openStore(context, flags)
  try {
    const log = (entry: GatewayLogEntry): void => output.report({ at: clock.now(), ...entry }, toLine(entry))
    const server = await serveGateway(createChecked({ ...settings, store, clock, log }), flags.host, flags.port)
    const url = server.url + (settings.basePath ?? '').replace(/\/$/, '')
    context.allowShutdown?.(SHUTDOWN_GRACE_MS + 1000)
    output.report(
      { url, store: kind, note: STORE_NOTES[kind] },
      `The gateway is listening at ${url}`,
      STORE_NOTES[kind],
      '',
      'Make a device, or read the API:',
      { text: `     curl -X POST ${url}/v1/devices`, style: 'bold' },
      { text: `     curl ${url}/v1/openapi.json`, style: 'bold' },
      '',
    )
    await whenAborted(signal)
    await server.close(SHUTDOWN_GRACE_MS)
  } finally {
    close()
  }
}
