import type { HttpAdapter } from '../../index.ts'

export interface IssuedToken {
  readonly text: string
  readonly resource: string
  /** The stage's. Tokens of one moment belong to one press. */
  readonly moment: string
}

/** What the service has told the app, which is how the kit knows what the viewer should see. */
export interface Wire {
  /** Each login, once. */
  readonly logins: { code: string; providerId: string | undefined }[]
  readonly mediaTokens: IssuedToken[]
  readonly logoutUrls: string[]
  /** How many of each there are so far. */
  counts(): { logins: number; mediaTokens: number; logoutUrls: number }
  /** Takes note of one answer's body. */
  hear(body: string): void
  /** The same adapter, with each of its answers heard. */
  tap(http: HttpAdapter): HttpAdapter
}

interface Answer {
  code?: string
  sessionId?: string
  mvpd?: string
  decisions?: { resource: string; token?: { serializedToken: string } }[]
  logouts?: Record<string, { url?: string }>
}

function parse(body: string): Answer {
  try {
    return JSON.parse(body) ?? {}
  } catch {
    return {}
  }
}

export function createWire(moment: () => string): Wire {
  const wire: Wire = {
    logins: [],
    mediaTokens: [],
    logoutUrls: [],
    counts: () => ({
      logins: wire.logins.length,
      mediaTokens: wire.mediaTokens.length,
      logoutUrls: wire.logoutUrls.length,
    }),
    tap: (http) => async (request) => {
      const response = await http(request)
      wire.hear(response.body)
      return response
    },
    hear(body) {
      const { code, sessionId, mvpd, decisions = [], logouts = {} } = parse(body)
      // An error has a `code` too, but no session.
      const isNewLogin = code && sessionId && !wire.logins.some((login) => login.code === code)
      if (isNewLogin) wire.logins.push({ code, providerId: mvpd })
      for (const { resource, token } of decisions) {
        if (token) wire.mediaTokens.push({ text: token.serializedToken, resource, moment: moment() })
      }
      wire.logoutUrls.push(...Object.values(logouts).flatMap(({ url }) => url ?? []))
    },
  }
  return wire
}
