import { isObject } from '../shape.ts'
import { readProviders } from './answers.ts'
import type { Connection } from './connection.ts'

/** What Adobe's dashboard holds for a requestor. */
export interface RequestorFacts {
  providers: number
  domains: string[]
}

export function getRequestorFacts({ call }: Connection, id: string, signal: AbortSignal): Promise<RequestorFacts> {
  function read(answer: unknown): RequestorFacts {
    const providers = readProviders(answer).length
    const { domains } = (answer as { requestor: { domains?: unknown } }).requestor
    const names = (Array.isArray(domains) ? domains : []).map((domain) => isObject(domain) && domain.name)
    return { providers, domains: names.filter((name) => typeof name === 'string') }
  }
  return call({ path: [id, 'configuration'], withoutVisitorId: true, read }, signal)
}
