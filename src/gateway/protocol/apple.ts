// Apple's framework is on the device. So a question to it ends the request, and its answer comes with the next.
import type { AppleBridge } from '../../../adapters/pass/apple.ts'
import type { PartnerService } from '../../../machines/domain/ports.ts'
import { select } from '../../../machines/domain/records.ts'
import type { BodyOf } from '../http/schemas.ts'
import type { Visit } from '../visit.ts'
import type { Next } from './answer.ts'

/** The app's side of Apple's single sign-on, for one request. */
export interface AppleSide {
  bridge: AppleBridge
  /** Gives the machines their port, if this app can be asked. */
  adapt(partner: PartnerService): PartnerService | undefined
  /** Lets the machines have what the request says, once they are back where they were. */
  deliver(): void
  /** The question that they are left waiting on. */
  question(): Next | undefined
}

const never = (): Promise<never> => new Promise(() => {})
const given = async <Value>(value: Value | undefined): Promise<Value> =>
  value ?? Promise.reject(new Error('Apple gave none.'))

export function appleSideOf({ body, device, unlistedRedirectUrl }: Visit): AppleSide | undefined {
  const { appleStatus: sent, step, samlResponse, state }: Partial<BodyOf<'apple'>> = body
  const appleStatus = sent && {
    access: sent.access,
    providerId: sent.providerId ?? undefined,
    expiresAt: sent.expiresAt ?? undefined,
    unsupportedProviderId: sent.unsupportedProviderId ?? undefined,
  }
  const canAsk = !!(appleStatus ?? step) && state !== undefined && !unlistedRedirectUrl
  if (!appleStatus && !step && !select(device.read().records, 'token').some(({ type }) => type === 'appleSSO'))
    return undefined

  let question: Next | undefined
  let deliver = (): void => {}
  const delivered = new Promise<void>((resolve) => (deliver = resolve))
  function ask(asked: NonNullable<typeof step>, ask: Next['ask']): Promise<never> {
    question = { route: 'apple', body: { step: asked }, afterMs: 0, ask }
    return never()
  }

  return {
    bridge: {
      getStatus({ interactive, providerIds }) {
        if (!interactive) return given(appleStatus)
        return step ? delivered.then(() => given(appleStatus)) : ask('status', { providerIds })
      },
      getSamlResponse: (challenge) => (step === 'saml' ? given(samlResponse) : ask('saml', challenge)),
    },
    // An earlier request has made the session, and Apple has answered its challenge since.
    adapt: (partner) =>
      canAsk
        ? {
            ...partner,
            ...(step === 'saml' && {
              createSession: async () => ({ challenge: () => ({ request: '', attributeNames: [] }) }),
            }),
          }
        : undefined,
    deliver: () => deliver(),
    question: () => question,
  }
}
