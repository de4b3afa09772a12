import { MANAGEMENT_URL, meansEveryone, resetPass as reset } from '../../../adapters/pass/reset-pass.ts'
import { ENVIRONMENTS } from '../../../adapters/pass/settings.ts'
import { EntitlementError } from '../../../machines/domain/errors.ts'
import { serverHttp } from '../../gateway/server-http.ts'
import { badUsage } from '../failure.ts'
import type { Context } from '../host.ts'
import { isLoopback } from '../input.ts'
import { originOf, requireAll, serviceIsMissing } from '../settings.ts'
import { readStatements, sandboxStatement } from '../statement.ts'

export interface ResetFlags {
  baseUrl?: string
  managementUrl?: string
  requestor?: string
  softwareStatement?: string
  provider?: string
  deviceId?: string
  key?: string
}

/** Adobe names no such origin for its other environments, and their tokens must not go to production's. */
function managementUrlFor(baseUrl: string, given?: string): string {
  if (given) return originOf(given, '--management-url')
  if (isLoopback(new URL(baseUrl))) return baseUrl
  if (baseUrl === ENVIRONMENTS.production) return MANAGEMENT_URL
  throw badUsage(`Give --management-url, since only production's is known. Ask Adobe for that of ${baseUrl}.`)
}

export async function resetPass(context: Context, flags: ResetFlags): Promise<void> {
  const { output, clock, signal, env } = context
  const holder = (flags.deviceId ?? flags.key)?.trim()
  if (!holder || (flags.deviceId && flags.key)) throw badUsage('Give --device-id or --key, and not both.')
  if (meansEveryone(holder)) throw badUsage("Adobe would reset every viewer's pass for that. Name one device or key.")
  if (!flags.baseUrl) throw serviceIsMissing(context)
  const baseUrl = originOf(flags.baseUrl)
  const managementUrl = managementUrlFor(baseUrl, flags.managementUrl)

  const given = await readStatements(context, flags.softwareStatement)
  const published = flags.softwareStatement ? undefined : await sandboxStatement(context, baseUrl)
  const requestorId = (flags.requestor ?? (published && 'EXAMPLE') ?? '').trim()
  const softwareStatement = given.own.get(requestorId) ?? given.shared ?? published
  const providerId = flags.provider?.trim() ?? ''
  requireAll({ '--requestor': requestorId, '--software-statement': softwareStatement, '--provider': providerId })

  const by = flags.deviceId ? 'device' : 'key'
  const http = serverHttp(env)
  const settings = { baseUrl, softwareStatement, http, clock, pacing: false as const, onWrongClock() {} }
  await reset(settings, { managementUrl, requestorId, providerId, by, holder }, signal).catch((error) => {
    if (!(error instanceof EntitlementError) || error.code !== 'http_error' || error.status !== 400) throw error
    const kind = by === 'key' ? 'a promotional TempPass' : 'a TempPass'
    throw badUsage(`The service refused it. Check that --provider is ${kind} of --requestor.`)
  })
  output.report(
    { status: 'reset', requestorId, providerId, by },
    `Reset ${providerId} at ${requestorId} for that ${by}`,
  )
}
