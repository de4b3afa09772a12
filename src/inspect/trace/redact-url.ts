export const REDACTED = '[redacted]'

/** The service's paths. `*` is an id that is kept and `#` a login code. The first match counts. */
const ROUTES = [
  'o/client/register',
  'o/client/token',
  'api/v2/authenticate/*/#',
  'api/v2/*/configuration',
  'api/v2/*/sessions',
  'api/v2/*/sessions/#',
  'api/v2/*/sessions/sso/*',
  'api/v2/*/profiles',
  'api/v2/*/profiles/*',
  'api/v2/*/profiles/code/#',
  'api/v2/*/profiles/sso/*',
  'api/v2/*/decisions/authorize/*',
  'api/v2/*/decisions/preauthorize/*',
  'api/v2/*/logout/*',
]

/** Captures the scheme, the host without any credentials, the path, and the sign that opens a query or a fragment. */
const URL_PARTS = /^(?:([a-z][\w+.-]*:\/\/)(?:[^/?#]*@)?([^/?#]*))?([^?#]*)([^]?)/i

/** Keeps the scheme, the host and a path that is known to be the service's. Hands each login code to `onCode`. */
export function redactUrl(url: string, onCode: (code: string) => void): string {
  const [, scheme, host = '', path = '', rest] = URL_PARTS.exec(url) ?? []
  return (scheme ? scheme + host : '') + redactPath(path, onCode) + (rest ? rest + REDACTED : '')
}

function redactPath(path: string, onCode: (code: string) => void): string {
  const segments = path.split('/').filter(Boolean)
  if (!segments.length) return path
  for (const route of ROUTES) {
    const parts = route.split('/')
    // Matched from the end, because a proxy may put a prefix before the service's paths.
    const tail = segments.slice(-parts.length)
    if (tail.length < parts.length || parts.some((part, index) => /\w/.test(part) && part !== tail[index])) continue
    const codeAt = parts.indexOf('#')
    if (codeAt >= 0) tail.splice(codeAt, 1, REDACTED).forEach(onCode)
    return `${segments.length > parts.length ? `/${REDACTED}` : ''}/${tail.join('/')}`
  }
  return `/${REDACTED}`
}
