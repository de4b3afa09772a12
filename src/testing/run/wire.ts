import type { HttpAdapter } from '../../index.ts'

/** What the service has told the app, which is how the kit knows what the viewer should see. */
export interface Wire {
  /** Each login code, once. */
  readonly codes: string[]
  readonly mediaTokens: string[]
  readonly logoutUrls: string[]
  /** How many of each there are so far. */
  counts(): { codes: number; mediaTokens: number; logoutUrls: number }
  /** Takes note of one answer's body. */
  hear(body: string): void
  /** The same adapter, with each of its answers heard. */
  tap(http: HttpAdapter): HttpAdapter
}

interface Answer {
  code?: string
  sessionId?: string
  decisions?: { token?: { serializedToken: string } }[]
  logouts?: Record<string, { url?: string }>
}

function parse(body: string): Answer {
  try {
    return JSON.parse(body) ?? {}
  } catch {
    return {}
  }
}

export function createWire(): Wire {
  const wire: Wire = {
    codes: [],
    mediaTokens: [],
    logoutUrls: [],
    counts: () => ({
      codes: wire.codes.length,
      mediaTokens: wire.mediaTokens.length,
      logoutUrls: wire.logoutUrls.length,
    }),
    tap: (http) => async (request) => {
      const response = await http(request)
      wire.hear(response.body)
      return response
    },
    hear(body) {
      const { code, sessionId, decisions = [], logouts = {} } = parse(body)
      // An error has a `code` too, but no session.
      if (code && sessionId && !wire.codes.includes(code)) wire.codes.push(code)
      wire.mediaTokens.push(...decisions.flatMap(({ token }) => token?.serializedToken ?? []))
      wire.logoutUrls.push(...Object.values(logouts).flatMap(({ url }) => url ?? []))
    },
  }
  return wire
}
