export const REDACTED = '[redacted]'

/** The known paths. `*` is an id that is kept, `#` a secret, and `|` parts a choice of names. The first match counts. */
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
  // The gateway's.
  'v1/devices',
  'v1/devices/current',
  'v1/requestors/*/status|providers|provider|profile|login|apple|return|cancel|play|resume|guide|metadata|logout',
  // Concurrency Monitoring's, which name the subscriber and the session.
  'v2/metadata',
  'v2/sessions|runningStreams/*/#',
  'v2/sessions/*/#/#',
]

/** Captures the scheme, the host without any credentials, the path, and the sign that opens a query or a fragment. */
const URL_PARTS = /^(?:([a-z][\w+.-]*:\/\/)(?:[^/?#]*@)?([^/?#]*))?([^?#]*)([^]?)/i

/** Keeps the scheme, the host and a path that is known. Hands each secret in it to `onSecret`. */
export function redactUrl(url: string, onSecret: (code: string) => void): string {
  const [, scheme, host = '', path = '', rest] = URL_PARTS.exec(url) ?? []
  return (scheme ? scheme + host : '') + redactPath(path, onSecret) + (rest ? rest + REDACTED : '')
}

function redactPath(path: string, onSecret: (code: string) => void): string {
  const segments = path.split('/').filter(Boolean)
  if (!segments.length) return path
  for (const route of ROUTES) {
    const parts = route.split('/')
    // Matched from the end, because a proxy may put a prefix before the service's paths.
    const tail = segments.slice(-parts.length)
    const fits = (part: string, index: number): boolean =>
      !/\w/.test(part) || part.split('|').some((name) => name === tail[index])
    if (tail.length < parts.length || !parts.every(fits)) continue
    tail.filter((_, index) => parts[index] === '#').forEach((secret) => onSecret(secret))
    const kept = tail.map((segment, index) => (parts[index] === '#' ? REDACTED : segment))
    return `${segments.length > parts.length ? `/${REDACTED}` : ''}/${kept.join('/')}`
  }
  return `/${REDACTED}`
}
