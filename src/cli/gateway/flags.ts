import { Option, type Command } from 'commander'
import { nonEmpty, setting, wholeNumberUpTo } from '../flags.ts'
import type { Host } from '../host.ts'

/** A list is text from a variable, and a list of texts from flags. */
type List = string | string[]

export interface GatewayFlags {
  baseUrl?: string
  softwareStatement?: string
  domain?: string
  requestor?: List
  redirectUrl?: List
  origin?: List
  trustedProxy?: List
  redis?: string
  redisSentinel?: List
  redisCluster?: List
  basePath?: string
  host: string
  port: number
}

const LISTS = `
A flag that takes a list may be repeated, or hold several values with commas
between them. Each setting but --host and --port may come from its variable
instead: --base-url is TVE_BASE_URL, and so on.`

export const toList = (given: List = []): string[] => [given].flat().flatMap((text) => text.match(/[^\s,]+/g) ?? [])

/** Apart from the command's code, which is loaded only when it runs. */
export function addGatewayFlags(command: Command, env: Host['env']): Command {
  const list = (flags: string, description: string): Option =>
    setting(env, flags, description).argParser((value, earlier: List | undefined) => [
      ...(Array.isArray(earlier) ? earlier : []),
      nonEmpty(value),
    ])
  return command
    .addOption(setting(env, '--base-url <origin>', 'the service: HTTPS, or HTTP on loopback'))
    .addOption(setting(env, '--software-statement <file>', 'the statement: a file, - or the text itself'))
    .addOption(setting(env, '--domain <name>', 'the domain registered with Adobe'))
    .addOption(list('--requestor <ids>', 'the requestors that devices may use'))
    .addOption(list('--redirect-url <urls>', 'where a login may end; the first is the default'))
    .addOption(list('--origin <origins>', 'the sites whose pages may call it'))
    .addOption(list('--trusted-proxy <ranges>', 'whose X-Forwarded-For counts, such as 10.0.0.0/8'))
    .addOption(setting(env, '--redis <url>', 'keep devices in this Redis, and not in memory'))
    .addOption(list('--redis-sentinel <urls>', 'the sentinels that know the primary which --redis names'))
    .addOption(list('--redis-cluster <urls>', 'keep devices in the Redis cluster with these nodes'))
    .addOption(setting(env, '--base-path <path>', 'the path under which it answers'))
    .addOption(new Option('--host <address>', 'the address to listen on').argParser(nonEmpty).default('127.0.0.1'))
    .addOption(new Option('--port <number>', 'the port').argParser(wholeNumberUpTo(65_535)).default(0, 'any free one'))
    .addHelpText('after', LISTS)
}
