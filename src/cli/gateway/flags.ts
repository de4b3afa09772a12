import { InvalidArgumentError, Option, type Command } from 'commander'
import { listSetting, nonEmpty, setting, switchSetting, wholeNumberUpTo } from '../flags.ts'
import type { Host } from '../host.ts'

/** A list is text from a variable, and a list of texts from flags. */
type List = string | string[]

export interface GatewayFlags {
  check?: boolean
  reencrypt?: boolean
  baseUrl?: string
  softwareStatement?: List
  domain?: string
  requestor?: List
  redirectUrl?: List
  origin?: List
  trustedProxy?: List
  basePath?: string
  /** Text, when it comes from its variable. */
  acceptDeviceIds?: boolean | string
  redis?: string
  redisSentinel?: List
  redisCluster?: List
  encryptionKey?: List
  encryptionKeyFile?: string
  adminToken?: string
  adminTokenFile?: string
  limit?: List
  pacing?: string
  newDevices?: string
  codeGuesses?: string
  batchSize?: string
  drainMs?: string
  shutdownMs?: string
  host?: string
  port?: number
  socket?: string
  socketMode?: number
  adminHost?: string
  adminPort?: number
}

const LISTS = `
A flag that takes a list may be repeated, or hold several values with commas
between them. Each setting but those of listening may come from its variable
instead: --base-url is TVE_BASE_URL, and so on.`

export const toList = (given: List = []): string[] => [given].flat().flatMap((text) => text.match(/[^\s,]+/g) ?? [])

function octal(value: string): number {
  if (/^0?[0-7]{3}$/.test(value)) return parseInt(value, 8)
  throw new InvalidArgumentError('Give it as for chmod, such as 660.')
}

/** Apart from the command's code, which is loaded only when it runs. */
export function addGatewayFlags(command: Command, env: Host['env']): Command {
  const one = (flags: string, description: string): Option => setting(env, flags, description)
  const list = (flags: string, description: string): Option => listSetting(env, flags, description)
  const port = wholeNumberUpTo(65_535)
  const groups = {
    'Options:': [
      new Option('--check', 'try the store, each statement and each requestor, and then end'),
      new Option('--reencrypt', 'rewrite each record with the first key, and then end').conflicts('check'),
    ],
    'The service and its devices:': [
      one('--base-url <origin>', 'the service: HTTPS, or HTTP on loopback'),
      list('--software-statement <file>', 'a file, - or the text itself; ID=file for one requestor'),
      one('--domain <name>', 'the domain registered with Adobe'),
      list('--requestor <ids>', 'the requestors that devices may use'),
      list('--redirect-url <urls>', 'where a login may end; the first is the default'),
      list('--origin <origins>', 'the sites whose pages may call it'),
      list('--trusted-proxy <ranges>', 'whose X-Forwarded-For counts, such as 10.0.0.0/8'),
      one('--base-path <path>', 'the path under which it answers'),
      switchSetting(env, '--accept-device-ids', "give Adobe the app's own stable id of a device"),
    ],
    'The store, and secrets:': [
      one('--redis <url>', 'keep devices in this Redis, and not in memory'),
      list('--redis-sentinel <urls>', 'the sentinels that know the primary which --redis names'),
      list('--redis-cluster <urls>', 'keep devices in the Redis cluster with these nodes'),
      list('--encryption-key <keys>', 'encrypt records with the first, and decrypt with any'),
      one('--encryption-key-file <file>', 'the same, with one key on each line'),
      one('--admin-token <token>', 'what the support routes ask for'),
      one('--admin-token-file <file>', 'the same, from a file'),
    ],
    'Limits:': [
      list('--limit <name=value>', 'a cap or a deadline, such as openRequests=4000'),
      one('--pacing <burst/ms>', 'calls to Adobe for one address, such as 10/1000, or off'),
      one('--new-devices <burst/ms>', 'new devices for one address, or off'),
      one('--code-guesses <burst/ms>', 'wrong activation codes for one address, or off'),
      one('--batch-size <number>', 'the resources in one preauthorization'),
      one('--drain-ms <ms>', 'after SIGTERM, fail /ready and go on serving for this long'),
      one('--shutdown-ms <ms>', 'after SIGTERM, end within this time; 25000 if not given'),
    ],
    // These have no variables, since Kubernetes sets TVE_PORT and TVE_ADMIN_PORT for services of those names.
    'Listening:': [
      new Option('--host <address>', 'the address; 127.0.0.1 if not given').argParser(nonEmpty),
      new Option('--port <number>', 'the port; any free one if not given').argParser(port),
      new Option('--socket <path>', 'a Unix socket for a proxy').argParser(nonEmpty).conflicts(['host', 'port']),
      new Option('--socket-mode <mode>', 'who may connect to it; 660 if not given').argParser(octal),
      new Option('--admin-port <number>', 'serve /metrics and the support routes here').argParser(port),
      new Option('--admin-host <address>', 'their address; 127.0.0.1 if not given').argParser(nonEmpty),
    ],
  }
  for (const [heading, options] of Object.entries(groups)) {
    for (const option of options) command.addOption(option.helpGroup(heading))
  }
  return command.addHelpText('after', LISTS)
}
