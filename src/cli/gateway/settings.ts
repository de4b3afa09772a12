import type { GatewayOptions } from '../../gateway/index.ts'
import { badUsage } from '../failure.ts'
import type { Context } from '../host.ts'
import { requireAll, serviceIsMissing } from '../settings.ts'
import { readStatements, sandboxStatement } from '../statement.ts'
import { toList, type GatewayFlags } from './flags.ts'
import { readSecrets } from './secrets.ts'
import { toLimits, toPacing, toSwitch, toWhole } from './values.ts'

/** All but what the command itself supplies. Each requestor has its statement. */
export type Settings = Omit<GatewayOptions, 'store'> & { softwareStatement: Record<string, string> }

const FLAG_OF_OPTION: Record<string, string> = {
  baseUrl: '--base-url',
  softwareStatement: '--software-statement',
  domainName: '--domain',
  requestorIds: '--requestor',
  redirectUrls: '--redirect-url',
  origins: '--origin',
  trustedProxies: '--trusted-proxy',
  basePath: '--base-path',
  encryptionKeys: '--encryption-key',
  adminToken: '--admin-token',
  limits: '--limit',
  preauthorizationBatchSize: '--batch-size',
  url: '--redis',
  sentinels: '--redis-sentinel',
  cluster: '--redis-cluster',
}

/** The library's messages begin with the name of an option, which here is a flag. */
export const inFlagWords = (message: string): string => message.replace(/^\w+/, (name) => FLAG_OF_OPTION[name] ?? name)

async function serviceSettings(context: Context, flags: GatewayFlags): Promise<Settings> {
  const { baseUrl } = flags
  if (!baseUrl) throw serviceIsMissing(context)
  const { own, shared } = await readStatements(context, flags.softwareStatement)
  const isComplete = flags.softwareStatement && flags.domain && (flags.requestor || own.size) && flags.redirectUrl
  const published = isComplete ? undefined : await sandboxStatement(context, baseUrl)
  const orSandbox = (value: string): string[] => (published ? [value] : [])
  const requestorIds = flags.requestor ? toList(flags.requestor) : own.size ? [...own.keys()] : orSandbox('EXAMPLE')
  const redirectUrls = flags.redirectUrl ? toList(flags.redirectUrl) : orSandbox('https://example.tv/')
  const [domainName = ''] = flags.domain ? [flags.domain] : orSandbox('example.tv')
  requireAll({
    '--software-statement': flags.softwareStatement ?? published,
    '--domain': domainName,
    '--requestor': requestorIds.length,
    '--redirect-url': redirectUrls.length,
  })

  const stranger = [...own.keys()].find((id) => !requestorIds.includes(id))
  if (stranger) throw badUsage(`--software-statement names ${stranger}, which --requestor does not.`)
  const statements = requestorIds.map((id) => {
    const statement = own.get(id) ?? shared ?? (own.size ? undefined : published)
    if (!statement) throw badUsage(`${id} has no statement. Add --software-statement ${id}=<file>.`)
    return [id, statement]
  })
  return { baseUrl, domainName, requestorIds, redirectUrls, softwareStatement: Object.fromEntries(statements) }
}

async function secretSettings(context: Context, flags: GatewayFlags): Promise<Partial<Settings>> {
  const { encryptionKey, encryptionKeyFile, adminToken, adminTokenFile } = flags
  const tokens = adminTokenFile ? await readSecrets(context, '--admin-token', adminToken, adminTokenFile) : [adminToken]
  if (tokens.length > 1) throw badUsage('--admin-token-file must hold one token, with no space or comma in it.')
  if (encryptionKeyFile) {
    const encryptionKeys = await readSecrets(context, '--encryption-key', encryptionKey, encryptionKeyFile)
    return { adminToken: tokens[0], encryptionKeys }
  }
  return { adminToken: tokens[0], encryptionKeys: encryptionKey ? toList(encryptionKey) : undefined }
}

export async function gatewaySettings(context: Context, flags: GatewayFlags): Promise<Settings> {
  return {
    ...(await serviceSettings(context, flags)),
    ...(await secretSettings(context, flags)),
    basePath: flags.basePath,
    origins: toList(flags.origin),
    trustedProxies: toList(flags.trustedProxy),
    acceptDeviceIds: toSwitch('TVE_ACCEPT_DEVICE_IDS', flags.acceptDeviceIds),
    limits: toLimits(toList(flags.limit)),
    pacing: toPacing('--pacing', flags.pacing),
    newDevices: toPacing('--new-devices', flags.newDevices),
    codeGuesses: toPacing('--code-guesses', flags.codeGuesses),
    preauthorizationBatchSize: toWhole('--batch-size', flags.batchSize),
  }
}
