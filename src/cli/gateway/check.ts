import { connect } from '../../../adapters/pass/connection.ts'
import { oneOffCredentials } from '../../../adapters/pass/one-off.ts'
import { getRequestorFacts } from '../../../adapters/pass/requestor-facts.ts'
import type { HttpAdapter } from '../../../machines/domain/platform.ts'
import { badUsage, toFailure, type Failure } from '../failure.ts'
import type { Context } from '../host.ts'
import { isLoopback } from '../input.ts'
import type { GatewayFlags } from './flags.ts'
import type { Settings } from './settings.ts'

/** The verdict on one thing that a gateway depends on. */
export interface Finding {
  check: 'store' | 'encryption' | 'requestor' | 'clock' | 'proxy' | 'start'
  requestorId?: string
  outcome: 'ok' | 'warning' | 'failed'
  message: string
  failure?: Failure
}

export const failed = (check: Finding['check'], failure: Failure): Finding => ({
  check,
  outcome: 'failed',
  message: failure.message,
  failure,
})

export function report({ output }: Context, { failure, ...finding }: Finding): void {
  const { check, requestorId, outcome, message } = finding
  const trace = failure?.origin?.trace
  const text = `${outcome.padEnd(7)} ${requestorId ?? check}: ${message}${trace ? ` The trace id is ${trace}.` : ''}`
  output.report({ ...finding, error: failure?.code, trace }, { text, style: failure && 'bold' })
}

/** What is allowed, and seldom meant, in front of the real service. */
export function checkSetUp({ env }: Context, settings: Settings, flags: GatewayFlags): Finding[] {
  if (isLoopback(new URL(settings.baseUrl))) return []
  const findings: Finding[] = []
  if (!settings.trustedProxies?.length && !flags.socket) {
    const message = 'Behind a proxy, all viewers will share its address and its limits. Give --trusted-proxy.'
    findings.push({ check: 'proxy', outcome: 'warning', message })
  }
  if (env.npm_command === 'exec' && !flags.check) {
    const message = 'npx does not pass SIGTERM on. Start node_modules/.bin/tve-enabler instead.'
    findings.push({ check: 'start', outcome: 'warning', message })
  }
  return findings
}

const isWithin = (domain: string, registered: string): boolean =>
  `.${domain}`.toLowerCase().endsWith(`.${registered.toLowerCase()}`)

/** Does for each requestor what a new device does first: it registers with the statement, and asks for the providers. */
export async function checkService(context: Context, settings: Settings, http: HttpAdapter): Promise<Finding[]> {
  const { clock, signal } = context
  const [baseUrl, domain] = [settings.baseUrl.trim().replace(/\/+$/, ''), settings.domainName.trim()]
  let isClockWrong = false

  async function checkRequestor(id: string, softwareStatement: string): Promise<Finding> {
    const onWrongClock = (): void => void (isClockWrong = true)
    const pass = { baseUrl, softwareStatement, http, clock, pacing: false as const, onWrongClock }
    const connection = connect(pass, oneOffCredentials('gateway-check'), signal)
    const { providers, domains } = await getRequestorFacts(connection, id, signal)
    if (!providers) throw badUsage("It has no provider. Enable an integration in Adobe's dashboard.")
    if (domains.length && !domains.some((registered) => isWithin(domain, registered))) {
      throw badUsage(`--domain is ${domain}, and Adobe has registered ${domains.join(', ')}.`)
    }
    return { check: 'requestor', outcome: 'ok', message: `Its statement is accepted. Providers: ${providers}.` }
  }

  const findings: Finding[] = []
  // In turn, since Adobe limits this server's own address as it does a viewer's.
  for (const [requestorId, statement] of Object.entries(settings.softwareStatement)) {
    const finding = await checkRequestor(requestorId, statement).catch((error) => failed('requestor', toFailure(error)))
    findings.push({ ...finding, requestorId })
  }
  const message = "This machine's clock is far from Adobe's. Run NTP."
  return isClockWrong ? [...findings, { check: 'clock', outcome: 'warning', message }] : findings
}
