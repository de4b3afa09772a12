import type { ActivationService } from '../../machines/domain/ports.ts'
import { array, nullable, object, text } from '../shape.ts'
import { toAbsoluteUrl } from './answers.ts'
import type { Connection } from './connection.ts'
import { toPath } from './encoding.ts'
import { invalidResponse } from './failures.ts'
import { check, maybeText, NEXT_ACTION } from './schemas.ts'
import { getProviders } from './service.ts'

/** The endpoints with which a second screen completes a TV's login. */
export function createActivationService(connection: Connection, requestorId: string): ActivationService {
  const { call, settings } = connection
  const sessionSchema = object({
    existingParameters: object({ mvpd: maybeText }),
    missingParameters: nullable(array(text)),
  })

  return {
    getProviders: (signal) => getProviders(connection, requestorId, signal),
    findSession: (code, signal) =>
      call(
        {
          path: [requestorId, 'sessions', code],
          read(answer) {
            const { existingParameters, missingParameters } = check(sessionSchema, answer)
            const providerId = existingParameters.mvpd || undefined
            const isComplete = providerId && !missingParameters?.length
            const url = `${settings.baseUrl}/api/v2${toPath(['authenticate', requestorId, code])}`
            return { providerId, url: isComplete ? url : undefined }
          },
        },
        signal,
      ),
    resumeSession: async (code, mvpd, signal) =>
      call(
        {
          path: [requestorId, 'sessions', code],
          form: { mvpd, domainName: settings.domainName, redirectUrl: await connection.redirectUrl() },
          read(answer) {
            const { actionName, url } = check(NEXT_ACTION, answer)
            if (actionName === 'authorize') return {}
            if (actionName !== 'authenticate') throw invalidResponse('lacks a login page')
            return { url: toAbsoluteUrl(connection, url) }
          },
        },
        signal,
      ),
  }
}
