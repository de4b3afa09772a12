import { toEntitlementError, type EntitlementError } from '../../machines/domain/errors.ts'
import type { Verdict } from '../../machines/domain/ports.ts'
import { readVerdicts } from './answers.ts'
import type { ApiCall, Connection } from './connection.ts'
import { toPath } from './encoding.ts'
import { isUnauthorized } from './failures.ts'

type Request = Omit<ApiCall<unknown>, 'read' | 'json'>

const isTooMany = (error?: EntitlementError): boolean => error?.code === 'too_many_resources'

/**
 * Asks about resources in requests of a size that the service takes. Its limit differs by requestor and provider and is
 * not published, so each refusal halves the size, and the connection remembers it. Rejects if nothing was answered.
 */
export async function preauthorize(
  connection: Connection,
  request: Request,
  resources: readonly string[],
  signal: AbortSignal,
): Promise<Verdict[]> {
  const { batchLimits } = connection
  const integration = toPath(request.path)
  const settled: Verdict[] = []
  const unsettled = (among: readonly string[]): string[] =>
    among.filter((resource) => !settled.some((verdict) => verdict.resource === resource))

  async function askAbout(batch: readonly string[]): Promise<void> {
    const json = { resources: batch }
    const canSplit = (error?: EntitlementError): boolean => isTooMany(error) && batch.length > 1
    // An error inside a decision is thrown like one at the top. Adobe wants only those items asked about again.
    function read(answer: unknown, mayRetry: boolean): void {
      let again: EntitlementError | undefined
      for (const verdict of readVerdicts(connection, answer, json.resources)) {
        const { error } = verdict
        if (error && (isUnauthorized(error) || canSplit(error) || (mayRetry && error.action === 'retry')))
          again ??= error
        else settled.push(verdict)
      }
      json.resources = unsettled(batch)
      if (again) throw again
    }
    await connection.call({ ...request, json, isBackground: true, read }, signal).catch((error: EntitlementError) => {
      if (!canSplit(error)) throw error
      batchLimits.set(integration, Math.min(Math.ceil(batch.length / 2), batchLimits.get(integration) ?? Infinity))
    })
  }

  try {
    for (let rest = resources; rest.length; rest = unsettled(rest)) {
      await askAbout(rest.slice(0, batchLimits.get(integration)))
    }
    return settled
  } catch (thrown) {
    if (!settled.length) throw thrown
    const error = toEntitlementError(thrown)
    return [...settled, ...unsettled(resources).map((resource) => ({ resource, error }))]
  }
}
