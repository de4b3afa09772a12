import type { Server } from 'node:http'
import type { HttpAdapter } from '../../../machines/domain/platform.ts'
import { createGateway, memoryGatewayStore, serverHttp, type GatewayLogEntry } from '../../gateway/index.ts'
import { badUsage, EXIT, Failure } from '../failure.ts'
import { checkStore, STORE_NOTES } from '../gateway/check-store.ts'
import { checkService, checkSetUp, failed, report, type Finding } from '../gateway/check.ts'
import type { GatewayFlags } from '../gateway/flags.ts'
import { reencrypt } from '../gateway/reencrypt.ts'
import { listenOnPort, listenOnSocket } from '../gateway/server.ts'
import { gatewaySettings, inFlagWords, type Settings } from '../gateway/settings.ts'
import { shutDown, shutdownTimes } from '../gateway/shutdown.ts'
import { openStore, type OpenStore } from '../gateway/store.ts'
import { unlessAborted, whenAborted, type Context } from '../host.ts'

const toLine = ({ route, status, ms, requestorId, device, error, trace, cause }: GatewayLogEntry): string =>
  [status, route, `${ms}ms`, requestorId, device, error, trace, cause].filter(Boolean).join(' ')

/** Before anything is connected to, so that a wrong value is not told as a fault of the store's or the service's. */
function checkValues({ env }: Context, settings: Settings, flags: GatewayFlags): HttpAdapter {
  if (flags.adminHost && flags.adminPort === undefined) throw badUsage('--admin-host needs --admin-port.')
  if (flags.socketMode !== undefined && !flags.socket) throw badUsage('--socket-mode needs --socket.')
  shutdownTimes(flags)
  try {
    const http = serverHttp(env)
    createGateway({ ...settings, http, store: memoryGatewayStore() })
    return http
  } catch (error) {
    throw badUsage(inFlagWords((error as Error).message))
  }
}

async function checkAll(context: Context, settings: Settings, flags: GatewayFlags, http: HttpAdapter): Promise<number> {
  const ofStore = await openStore(context, flags).then(
    (opened) => checkStore(opened, settings, false).finally(opened.close),
    (error) => (error instanceof Failure ? [failed('store', error)] : Promise.reject(error)),
  )
  const ofService = await unlessAborted(context.signal, checkService(context, settings, http))
  const findings = [...ofStore, ...ofService, ...checkSetUp(context, settings, flags)]
  for (const finding of findings) report(context, finding)
  return findings.find(({ failure }) => failure)?.failure?.exitCode ?? EXIT.ok
}

async function reencryptAll(context: Context, settings: Settings, flags: GatewayFlags): Promise<void> {
  if (!settings.encryptionKeys) throw badUsage('--reencrypt needs --encryption-key or --encryption-key-file.')
  const { redis } = await openStore(context, flags)
  if (!redis) throw badUsage('--reencrypt needs --redis or --redis-cluster.')
  await reencrypt(context, redis, settings).finally(redis.close)
}

function announce({ output }: Context, { kind }: OpenStore, origin: string, path: string, adminUrl?: string): void {
  const isSocket = origin.startsWith('unix:')
  const url = isSocket ? origin : origin + path
  const tryIt = [
    '',
    'Make a device, or read the API:',
    { text: `     curl -X POST ${url}/v1/devices`, style: 'bold' as const },
    { text: `     curl ${url}/v1/openapi.json`, style: 'bold' as const },
  ]
  output.report(
    { url, adminUrl, store: kind, note: STORE_NOTES[kind] },
    `The gateway is listening at ${url}`,
    ...(adminUrl ? [`Metrics are at ${adminUrl}/metrics`] : []),
    ...(isSocket ? [] : tryIt),
    '',
  )
}

async function serve(context: Context, settings: Settings, flags: GatewayFlags, http: HttpAdapter): Promise<void> {
  const { output, signal, clock } = context
  const opened = await openStore(context, flags)
  const servers: Server[] = []
  try {
    const log = (entry: GatewayLogEntry): void => output.report({ at: clock.now(), ...entry }, toLine(entry))
    const gateway = createGateway({ ...settings, store: opened.store, http, clock, log })
    const ofStore = await checkStore(opened, settings, true)
    // It would refuse each viewer who comes back, and write records that the other instances cannot read.
    const wrongKeys = ofStore.find(({ check, failure }) => check === 'encryption' && failure)
    if (wrongKeys) throw wrongKeys.failure
    const { url, server } = await (flags.socket
      ? listenOnSocket(gateway.listener, flags.socket, flags.socketMode)
      : listenOnPort(gateway.listener, '--host and --port', flags.host, flags.port))
    servers.push(server)
    const admin =
      flags.adminPort === undefined
        ? undefined
        : await listenOnPort(gateway.admin.listener, '--admin-host and --admin-port', flags.adminHost, flags.adminPort)
    if (admin) servers.push(admin.server)

    const times = shutdownTimes(flags)
    context.allowShutdown?.(times.shutdownMs + 1000)
    announce(context, opened, url, (settings.basePath ?? '').replace(/\/$/, ''), admin?.url)
    const tell = (findings: Finding[]): void => findings.forEach((found) => signal.aborted || report(context, found))
    tell([...ofStore, ...checkSetUp(context, settings, flags)])
    // An outage at Adobe must not keep an instance from starting.
    void checkService(context, settings, http).then(tell)

    await whenAborted(signal)
    await shutDown(gateway, server, times)
  } finally {
    for (const server of servers) server.close().closeAllConnections()
    opened.close()
  }
}

export async function gateway(context: Context, flags: GatewayFlags): Promise<number | void> {
  const settings = await gatewaySettings(context, flags)
  const http = checkValues(context, settings, flags)
  return (flags.check ? checkAll : flags.reencrypt ? reencryptAll : serve)(context, settings, flags, http)
}
