import { array, boolean, fallback, number, object, safeParse, string, type InferOutput } from 'valibot'
import type { Clock, HttpAdapter } from '../index.ts'
import type { Notes } from './notes.ts'

/** A page that misses its own host among the domains may never show the picker, which is what renews the list. */
const TRUST_WITHOUT_OWN_DOMAIN_MS = 60 * 60_000

const DETAILS = object({
  id: string(),
  name: fallback(string(), ''),
  domains: array(object({ name: string(), mvpdInitiated: fallback(boolean(), false) })),
})
const CONFIGURATION = object({ requestor: DETAILS })
const NOTE = object({ details: DETAILS, fetchedAt: number() })

/** The part of the service's configuration that `setConfig` holds and the client has no use for. */
export type RequestorDetails = InferOutput<typeof DETAILS>

export interface RequestorDetailsSource {
  /** The adapter to give the client. It changes no request and no answer, and adds none. */
  http: HttpAdapter
  detailsOf(requestorId: string): RequestorDetails
}

export interface RequestorDetailsInput {
  http: HttpAdapter
  baseUrl: string
  ownDomain: string
  notes: Notes
  clock: Clock
}

function readConfiguration(body: string): RequestorDetails | undefined {
  try {
    const result = safeParse(CONFIGURATION, JSON.parse(body.trim()))
    return result.success ? result.output.requestor : undefined
  } catch {
    // The client reports a body that is not JSON.
    return undefined
  }
}

const covers = ({ domains }: RequestorDetails, host: string): boolean =>
  domains.some(({ name }) => `.${host}`.toLowerCase().endsWith(`.${name}`.toLowerCase()))

/** Reads the details as the client fetches the providers, and keeps them for the page loads that fetch nothing. */
export function watchRequestorDetails(input: RequestorDetailsInput): RequestorDetailsSource {
  const { http, baseUrl, ownDomain, notes, clock } = input
  const nameFor = (requestorId: string): string => `requestor(${baseUrl})(${requestorId})`
  const fetched = new Map<string, RequestorDetails>()

  function recall(requestorId: string): RequestorDetails | undefined {
    const note = safeParse(NOTE, notes.read(nameFor(requestorId)))
    if (!note.success) return undefined
    const { details, fetchedAt } = note.output
    const isRecent = Math.abs(clock.now() - fetchedAt) < TRUST_WITHOUT_OWN_DOMAIN_MS
    return isRecent || covers(details, ownDomain) ? details : undefined
  }

  return {
    async http(request) {
      const response = await http(request)
      const details = request.url.endsWith('/configuration') && readConfiguration(response.body)
      if (details) {
        fetched.set(details.id, details)
        notes.write(nameFor(details.id), { details, fetchedAt: clock.now() })
      }
      return response
    },
    // With no list to go by, the page is let through. The service checks its domain at the login.
    detailsOf: (id) =>
      fetched.get(id) ?? recall(id) ?? { id, name: '', domains: [{ name: ownDomain, mvpdInitiated: false }] },
  }
}
