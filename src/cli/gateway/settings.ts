import type { GatewayOptions } from '../../gateway/index.ts'
import { badUsage } from '../failure.ts'
import { variableOf } from '../flags.ts'
import type { Context } from '../host.ts'
import { fetchLocal, isLoopback } from '../input.ts'
import { MAX_STATEMENT_BYTES, readStatement, statementIn } from '../statement.ts'
import { toList, type GatewayFlags } from './flags.ts'

const FLAG_OF_OPTION: Record<string, string> = {
  baseUrl: '--base-url',
  softwareStatement: '--software-statement',
  domainName: '--domain',
  requestorIds: '--requestor',
  redirectUrls: '--redirect-url',
  origins: '--origin',
  trustedProxies: '--trusted-proxy',
  basePath: '--base-path',
  url: '--redis',
  sentinels: '--redis-sentinel',
  cluster: '--redis-cluster',
}

/** The library's messages begin with the name of an option, which here is a flag. */
export const inFlagWords = (message: string): string => message.replace(/^\w+/, (name) => FLAG_OF_OPTION[name] ?? name)

/** A sandbox publishes its statement, so its address is all that a gateway for it needs. */
async function sandboxSettings(context: Context, baseUrl: string): Promise<Partial<GatewayOptions>> {
  if (!URL.canParse(baseUrl) || !isLoopback(new URL(baseUrl))) return {}
  const url = new URL('/sandbox/software-statement.txt', baseUrl)
  const softwareStatement = statementIn((await fetchLocal(context, url, MAX_STATEMENT_BYTES)) ?? '')
  if (!softwareStatement) return {}
  return {
    softwareStatement,
    domainName: 'example.tv',
    requestorIds: ['EXAMPLE'],
    redirectUrls: ['https://example.tv/'],
  }
}

export async function gatewaySettings(context: Context, flags: GatewayFlags): Promise<Omit<GatewayOptions, 'store'>> {
  const { baseUrl, basePath } = flags
  if (!baseUrl) {
    throw badUsage(
      'Name the service with --base-url or TVE_BASE_URL: there is no default. ' +
        `For a local one, run this in another terminal: ${context.invocation} sandbox`,
    )
  }
  const statement = flags.softwareStatement && (await readStatement(context, flags.softwareStatement))
  const isComplete = statement && flags.domain && flags.requestor && flags.redirectUrl
  const defaults = isComplete ? {} : await sandboxSettings(context, baseUrl)
  const required = {
    softwareStatement: statement ?? defaults.softwareStatement ?? '',
    domainName: flags.domain ?? defaults.domainName ?? '',
    requestorIds: flags.requestor ? toList(flags.requestor) : (defaults.requestorIds ?? []),
    redirectUrls: flags.redirectUrl ? toList(flags.redirectUrl) : (defaults.redirectUrls ?? []),
  }

  const missing = Object.entries(required).flatMap(([name, value]) => (value.length ? [] : [inFlagWords(name)]))
  if (missing.length) {
    const [names, variables] = [missing, missing.map(variableOf)].map((list) => new Intl.ListFormat('en').format(list))
    throw badUsage(`Settings are missing. Give ${names}, or set ${variables}.`)
  }
  return { ...required, baseUrl, basePath, origins: toList(flags.origin), trustedProxies: toList(flags.trustedProxy) }
}
