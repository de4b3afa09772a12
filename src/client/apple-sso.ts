import type { PartnerChallenge, PartnerStatus } from '../../machines/domain/ports.ts'

/** The app's native bridge to Apple's Video Subscriber Account framework. A method that fails leads to the ordinary login. */
export interface AppleBridge {
  /**
   * The viewer's permission and provider. With `interactive`, it may show Apple's prompt and picker, listing
   * `providerIds`; without, it must show nothing.
   */
  getStatus(options: { interactive: boolean; providerIds: readonly string[] }): Promise<PartnerStatus>
  /** Apple's `samlAttributeQueryResponse`, as the XML text that the framework gave. */
  getSamlResponse(challenge: PartnerChallenge): Promise<string>
}

export type PartnerSso = unknown
