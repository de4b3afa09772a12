import { preauthorize } from './preauthorize.ts'
import { loginsIn } from '../../machines/domain/logins.ts'
import { findProvider, isPass } from '../../machines/domain/validity.ts'
import { readLogout, readPermit, readProfiles, readProviders, readSession } from './answers.ts'
import { shared } from './shared.ts'
import type { EntitlementService, TokenStore } from '../../machines/domain/ports.ts'
import type { ListedProvider } from '../../machines/domain/records.ts'
import type { Profile } from '../../machines/domain/types.ts'
import type { Connection } from './connection.ts'

/** The header that shows the service a sign-in at Apple, for a call about `profile` or about all profiles. */
export type PartnerHeaders = (signal: AbortSignal, profile?: Profile) => Promise<Record<string, string> | undefined>

export const getProviders = (
  { call }: Connection,
  requestorId: string,
  signal: AbortSignal,
): Promise<ListedProvider[]> =>
  call({ path: [requestorId, 'configuration'], withoutVisitorId: true, read: readProviders }, signal)

/** The endpoints of REST API v2, for one requestor. */
export function createService(
  connection: Connection,
  requestorId: string,
  store: TokenStore,
  partnerHeaders?: PartnerHeaders,
): EntitlementService {
  const { call, settings } = connection
  const toProfiles = (answer: unknown) => readProfiles(connection, answer)
  const decide = async (kind: string, profile: Profile, signal: AbortSignal) => ({
    path: [requestorId, 'decisions', kind, profile.providerId],
    headers: await partnerHeaders?.(signal, profile),
    withIdentity: true,
    withPassIdentity: isPass(profile),
  })

  return {
    // Several plays may be told at once that their provider has gone.
    getProviders: shared((signal) => getProviders(connection, requestorId, signal)),
    redirectUrl: connection.redirectUrl,
    async createSession(mvpd, signal) {
      const redirectUrl = await connection.redirectUrl()
      return call(
        {
          path: [requestorId, 'sessions'],
          form: { mvpd, domainName: settings.domainName, redirectUrl },
          withIdentity: true,
          read: (answer) => readSession(connection, answer, redirectUrl, mvpd),
        },
        signal,
      )
    },
    checkSession: (code, signal) =>
      call({ path: [requestorId, 'sessions', code], isNeverRetried: true, read: () => {} }, signal),
    async getProfiles(providerId, signal) {
      const profiles = await call(
        {
          path: [requestorId, 'profiles', ...(providerId ? [providerId] : [])],
          headers: await partnerHeaders?.(signal),
          withIdentity: true,
          withPassIdentity: findProvider(store.read(), providerId)?.isTempPass,
          read: toProfiles,
        },
        signal,
      )
      return profiles.filter((profile) => !providerId || profile.providerId === providerId)
    },
    getProfilesForCode: (code, signal) =>
      call(
        {
          path: [requestorId, 'profiles', 'code', code],
          // The phone may pick a pass.
          withPassIdentity: !loginsIn(store.read().records, requestorId).find((login) => login.code === code)
            ?.providerId,
          isNeverRetried: true,
          read: toProfiles,
        },
        signal,
      ),
    authorize: async (profile, resource, signal) =>
      call(
        {
          ...(await decide('authorize', profile, signal)),
          json: { resources: [resource] },
          read: (answer) => readPermit(connection, answer, resource),
        },
        signal,
      ),
    preauthorize: async (profile, resources, signal) =>
      preauthorize(connection, await decide('preauthorize', profile, signal), resources, signal),
    async logout(providerId, withIdentity, signal, isStillWanted) {
      const redirectUrl = await connection.redirectUrl()
      return call(
        {
          path: [requestorId, 'logout', providerId],
          query: { redirectUrl },
          withIdentity,
          isStillWanted,
          read: (answer) => ({ ...readLogout(connection, answer, providerId), redirectUrl }),
        },
        signal,
      )
    },
  }
}
