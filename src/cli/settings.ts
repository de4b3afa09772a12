import { badUsage, quote, type Failure } from './failure.ts'
import { variableOf, type ClientFlags } from './flags.ts'
import type { Context } from './host.ts'
import { isLoopback } from './input.ts'
import { readStatement, sandboxStatement } from './statement.ts'
import type { Settings, Store } from './store.ts'

type Draft = Partial<Settings> & Pick<Settings, 'baseUrl'>

const requiredOf = ({ requestor, softwareStatement, domain }: Draft): Record<string, unknown> => ({
  '--requestor': requestor,
  '--software-statement': softwareStatement,
  '--domain': domain,
})

/** Names each flag that has no value. */
export function requireAll(values: Record<string, unknown>, subject = 'Settings'): void {
  const missing = Object.keys(values).filter((flag) => !values[flag])
  if (!missing.length) return
  const [flags, variables] = [missing, missing.map(variableOf)].map((names) => new Intl.ListFormat('en').format(names))
  throw badUsage(`${subject} are missing. Give ${flags}, or set ${variables}.`)
}

export const serviceIsMissing = ({ invocation }: Context): Failure =>
  badUsage(
    'Name the service with --base-url or TVE_BASE_URL: there is no default. ' +
      `For a local one, run this in another terminal: ${invocation} sandbox`,
  )

export function originOf(baseUrl: string, flag = '--base-url'): string {
  const url = URL.canParse(baseUrl) ? new URL(baseUrl) : undefined
  if (url?.username || url?.password) throw badUsage(`${flag} must not hold a user name or a password.`)
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw badUsage(`${flag} must begin with https://, or http:// on loopback. It is ${quote(baseUrl)}.`)
  }
  if (url.protocol === 'http:' && !isLoopback(url)) {
    throw badUsage(`${flag} may use http:// only on loopback, because it carries credentials. Use https://${url.host}.`)
  }
  if (url.href !== `${url.origin}/`) throw badUsage(`${flag} must be an origin, with no path. Use ${url.origin}.`)
  return url.origin
}

function checkUrl(flag: string, url?: string): string | undefined {
  if (url === undefined || URL.canParse(url)) return url
  throw badUsage(`${flag} must be a whole URL, such as https://example.tv/activate. It is ${quote(url)}.`)
}

/** The error leaves the value out, since it says who the viewer is. */
function identityIn(given: string): Record<string, string> {
  const [, name, value] = /^(\w+)=(.+)$/.exec(given.trim()) ?? []
  if (name && value) return { [name]: value }
  throw badUsage('--pass-identity must be a name, "=" and a value, such as email=<hash>.')
}

/** What was given, over what the last login at that service used. */
async function gather(context: Context, flags: ClientFlags, store: Store): Promise<Draft | undefined> {
  const given = flags.baseUrl ?? (await store.lastOrigin())
  if (!given) return undefined
  const baseUrl = originOf(given)
  const saved = await store.recall(baseUrl)
  return {
    baseUrl,
    requestor: flags.requestor ?? saved?.requestor,
    softwareStatement: flags.softwareStatement
      ? await readStatement(context, flags.softwareStatement)
      : saved?.softwareStatement,
    domain: flags.domain ?? saved?.domain,
    activationUrl: checkUrl('--activation-url', flags.activationUrl) ?? saved?.activationUrl,
    redirectUrl: checkUrl('--redirect-url', flags.redirectUrl) ?? saved?.redirectUrl,
    passIdentity: flags.passIdentity ? identityIn(flags.passIdentity) : saved?.passIdentity,
  }
}

async function fillFromSandbox(context: Context, draft: Draft): Promise<Draft> {
  if (draft.activationUrl && Object.values(requiredOf(draft)).every(Boolean)) return draft
  const published = await sandboxStatement(context, draft.baseUrl)
  if (!published) return draft
  const { requestor = 'EXAMPLE', domain = 'example.tv', softwareStatement = published } = draft
  const { activationUrl = `${draft.baseUrl}/activate` } = draft
  return { ...draft, requestor, domain, softwareStatement, activationUrl }
}

function complete(draft: Draft): Settings {
  requireAll(requiredOf(draft), `Settings for ${draft.baseUrl}`)
  return draft as Settings
}

export async function settingsForLogin(context: Context, flags: ClientFlags, store: Store): Promise<Settings> {
  const draft = await gather(context, flags, store)
  if (draft) return complete(await fillFromSandbox(context, draft))
  throw serviceIsMissing(context)
}

/** `undefined` when the store knows of no login at that service, and no settings were given in its place. */
export async function settingsAfterLogin(
  context: Context,
  flags: ClientFlags,
  store: Store,
): Promise<Settings | undefined> {
  const draft = await gather(context, flags, store)
  return draft?.softwareStatement ? complete(draft) : undefined
}
