import { EntitlementError } from '../../machines/domain/errors.ts'
import type { PartnerChallenge, PartnerService, PartnerStatus, TokenStore } from '../../machines/domain/ports.ts'
import { currentToken } from '../../machines/domain/validity.ts'
import { array, nullable, object, text } from '../shape.ts'
import { readProfiles, readSession } from './answers.ts'
import type { Connection } from './connection.ts'
import { base64 } from './encoding.ts'
import { check, NEXT_ACTION } from './schemas.ts'
import type { PartnerHeaders } from './service.ts'
import { withTimeout } from './timing.ts'

/** The app's native bridge to Apple's Video Subscriber Account framework. A failure leads to the ordinary login. */
export interface AppleBridge {
  /**
   * The viewer's permission and provider. With `interactive`, it may show Apple's prompt and picker, listing
   * `providerIds`; without, it must show nothing.
   */
  getStatus(options: { interactive: boolean; providerIds: readonly string[] }): Promise<PartnerStatus>
  /** Apple's `samlAttributeQueryResponse`, as the XML text that the framework gave. */
  getSamlResponse(challenge: PartnerChallenge): Promise<string>
}

const statusHeader = ({ access, providerId, expiresAt }: PartnerStatus): Record<string, string> => ({
  'AP-Partner-Framework-Status': base64(
    JSON.stringify({
      frameworkPermissionInfo: { accessStatus: access },
      frameworkProviderInfo: { id: providerId, expirationDate: expiresAt?.toString() },
    }),
  ),
})

/** The form in which Adobe's cookbook sends a SAML response. */
const toOneLine = (xml: string): string =>
  xml
    .replace(/[ \t]+/g, ' ')
    .replace(/[\r\n]/g, '')
    .trim()

/** The service's endpoints for Apple's single sign-on, joined to the app's bridge. */
export function createAppleService(
  bridge: AppleBridge,
  connection: Connection,
  requestorId: string,
  store: TokenStore,
  failure = 'The bridge given to appleSso failed or gave no answer.',
): { partner: PartnerService; partnerHeaders: PartnerHeaders } {
  const { call, settings } = connection
  const challengeSchema = object({
    authenticationRequest: object({ request: text, attributesNames: nullable(array(text)) }),
  })
  const getStatus = async (interactive: boolean): Promise<PartnerStatus> => {
    const { providers } = store.read()
    const { access, providerId, expiresAt, unsupportedProviderId } = await bridge.getStatus({
      interactive,
      providerIds: providers.flatMap(({ partnerId, inPartnerPicker }) =>
        partnerId && inPartnerPicker ? [partnerId] : [],
      ),
    })
    return { access, providerId, expiresAt, unsupportedProviderId }
  }
  /** The bridge's own error would reach inspectors, and its text may hold a secret. */
  const bridgeFailed = (): never => {
    throw new EntitlementError('invalid_argument', failure)
  }

  return {
    async partnerHeaders(signal, profile) {
      if (profile && profile.type !== 'appleSSO') return undefined
      // Without the header the service disowns an Apple sign-in, which a faulty bridge must not cause.
      const isNeeded = (profile ?? currentToken(store.read()))?.type === 'appleSSO'
      return withTimeout(settings.clock, 'The bridge', signal, () => getStatus(false)).then(statusHeader, () =>
        isNeeded ? bridgeFailed() : undefined,
      )
    },
    partner: {
      askViewer: () => getStatus(true).catch(bridgeFailed),
      async createSession(status, signal) {
        const redirectUrl = await connection.redirectUrl()
        return call(
          {
            path: [requestorId, 'sessions', 'sso', 'Apple'],
            form: { domainName: settings.domainName, redirectUrl },
            headers: statusHeader(status),
            read(answer) {
              if (check(NEXT_ACTION, answer).actionName !== 'partner_profile') {
                return readSession(connection, answer, redirectUrl)
              }
              const { request, attributesNames } = check(challengeSchema, answer).authenticationRequest
              return { challenge: () => ({ request, attributeNames: attributesNames ?? [] }) }
            },
          },
          signal,
        )
      },
      answerChallenge: (challenge, signal) =>
        withTimeout(settings.clock, 'The bridge', signal, () => bridge.getSamlResponse(challenge))
          .then((xml) => base64(toOneLine(xml)))
          .then((answer) => () => answer, bridgeFailed),
      createProfile: (status, answer, signal) =>
        call(
          {
            path: [requestorId, 'profiles', 'sso', 'Apple'],
            form: { SAMLResponse: answer() },
            secrets: [answer()],
            headers: statusHeader(status),
            read: (profiles) => readProfiles(connection, profiles),
          },
          signal,
        ),
    },
  }
}
