import { badUsage, quote } from './failure.ts'
import { variableOf, type ClientFlags } from './flags.ts'
import type { Context } from './host.ts'
import { fetchLocal, isLoopback } from './input.ts'
import { MAX_STATEMENT_BYTES, readStatement, statementIn } from './statement.ts'
import type { Settings, Store } from './store.ts'

type Draft = Partial<Settings> & Pick<Settings, 'baseUrl'>

const REQUIRED = { requestor: '--requestor', softwareStatement: '--software-statement', domain: '--domain' } as const

const missingFrom = (draft: Draft): string[] =>
  Object.entries(REQUIRED).flatMap(([name, flag]) => (draft[name as keyof Draft] ? [] : [flag]))

function originOf(baseUrl: string): string {
  const url = URL.canParse(baseUrl) ? new URL(baseUrl) : undefined
  if (url?.username || url?.password) throw badUsage('--base-url must not hold a user name or a password.')
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw badUsage(`--base-url must begin with https://, or http:// on loopback. It is ${quote(baseUrl)}.`)
  }
  if (url.protocol === 'http:' && !isLoopback(url)) {
    throw badUsage(
      `--base-url may use http:// only on loopback, because it carries credentials. Use https://${url.host}.`,
    )
  }
  if (url.href !== `${url.origin}/`) throw badUsage(`--base-url must be an origin, with no path. Use ${url.origin}.`)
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

/** A sandbox publishes its statement, so its address is all that a login there needs. */
async function fillFromSandbox(context: Context, draft: Draft): Promise<Draft> {
  const url = new URL('/sandbox/software-statement.txt', draft.baseUrl)
  if (!isLoopback(url) || (draft.activationUrl && !missingFrom(draft).length)) return draft
  const published = statementIn((await fetchLocal(context, url, MAX_STATEMENT_BYTES)) ?? '')
  if (!published) return draft
  const { requestor = 'EXAMPLE', domain = 'example.tv', softwareStatement = published } = draft
  const { activationUrl = `${draft.baseUrl}/activate` } = draft
  return { ...draft, requestor, domain, softwareStatement, activationUrl }
}

function complete(draft: Draft): Settings {
  const missing = missingFrom(draft)
  if (!missing.length) return draft as Settings
  const [flags, variables] = [missing, missing.map(variableOf)].map((names) => new Intl.ListFormat('en').format(names))
  throw badUsage(`Settings for ${draft.baseUrl} are missing. Give ${flags}, or set ${variables}.`)
}

export async function settingsForLogin(context: Context, flags: ClientFlags, store: Store): Promise<Settings> {
  const draft = await gather(context, flags, store)
  if (draft) return complete(await fillFromSandbox(context, draft))
  throw badUsage(
    'Name the service with --base-url or TVE_BASE_URL: there is no default. ' +
      `For a local one, run this in another terminal: ${context.invocation} sandbox`,
  )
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
