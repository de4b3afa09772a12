import { latestServiceTime, type CredentialStore } from '../../../machines/domain/credentials.ts'
import { fingerprint } from '../../../machines/domain/fingerprint.ts'
import { logoutCount } from '../../../machines/domain/logout-fence.ts'
import type { TokenStore } from '../../../machines/domain/ports.ts'
import type { AuthorizationRecord, Change } from '../../../machines/domain/records.ts'
import type { SharedList } from '../provider-lists.ts'
import type { Visit } from '../visit.ts'
import type { Edit } from './device.ts'
import type { DeviceRecord } from './record.ts'
import { registrationOf, withRegistration } from './registration.ts'

/** They serve only `TTL_AUTHZ`. The client's 200 would make a device twenty times its size. */
const KEPT_PLAYS = 3

export function createCredentialStore(visit: Visit): CredentialStore {
  const { device } = visit
  return {
    deviceId: () => device.read().id,
    registration: () => registrationOf(device.read(), visit),
    reload: device.reload,
    saveRegistration: (registration, replaced) =>
      device.commit((record) => {
        const held = registrationOf(record, visit)
        return held && held.clientId !== replaced?.clientId ? record : withRegistration(record, visit, registration)
      }),
    withLock: (work) => device.withLock('registration', work),
  }
}

/** The machines' store, over the request's one read of the device. */
export function createTokenStore(visit: Visit, list: SharedList): TokenStore {
  const { scope, device, requestorId } = visit
  const { clock } = scope.settings
  const deviceId = device.read().id
  const deviceFingerprint = fingerprint(deviceId)

  const playsOf = ({ plays }: DeviceRecord): readonly AuthorizationRecord[] =>
    plays?.requestorId === requestorId ? plays.records : []
  const toEdit =
    (change: Change): Edit =>
    (record) => ({ ...record, records: change(record.records, deviceFingerprint) })

  return {
    read() {
      const now = clock.now()
      const record = device.read()
      const registration = registrationOf(record, visit)
      return {
        now,
        serviceNow: latestServiceTime(now, registration),
        skew: registration?.access?.skew ?? 0,
        requestorId,
        deviceId,
        device: deviceFingerprint,
        registration: registration ? fingerprint(registration.clientId) : '',
        records: record.records,
        isDamaged: false,
        providers: list.read()?.providers ?? [],
        providersFetchedAt: list.read()?.fetchedAt,
        keepsUnlistedSignIn: true,
        authorizations: playsOf(record),
      }
    },
    load: list.load,
    update: (change) => device.update(toEdit(change)),
    commit: (change) => device.commit(toEdit(change)),
    saveProviders: list.save,
    updateAuthorizations(change) {
      const logouts = logoutCount(device.read().records)
      return device.commit((record) =>
        logoutCount(record.records) === logouts
          ? {
              ...record,
              plays: { requestorId, records: change(playsOf(record), deviceFingerprint).slice(-KEPT_PLAYS) },
            }
          : record,
      )
    },
    clearAuthorizations: () => device.update((record) => ({ ...record, plays: undefined })),
    importLegacy: async () => [],
    holdLogoutTurn(onTurn) {
      let release = (): void => {}
      const released = new Promise<void>((resolve) => (release = resolve))
      device.withLock('logout', () => (onTurn(), released)).catch(scope.fail)
      return release
    },
    // Each request that may open a session holds the device's login lock already.
    holdLoginTurn(onTurn) {
      onTurn()
      return () => {}
    },
    subscribe: device.subscribe,
  }
}
