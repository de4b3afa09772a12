import { latestServiceTime } from '../../machines/domain/credentials.ts'
import { fingerprint } from '../../machines/domain/fingerprint.ts'
import { MAX_AUTHORIZATION_RECORDS } from '../../machines/domain/limits.ts'
import type { Clock } from '../../machines/domain/platform.ts'
import type { TokenStore } from '../../machines/domain/ports.ts'
import { select, type Change } from '../../machines/domain/records.ts'
import type { DeviceStore } from './device-store.ts'
import type { Importer } from './legacy.ts'
import { openList, type Edit } from './record-list.ts'
import { isAuthorizationRecord, isProviderList, isSignInRecord, signInRecords, type MainRecord } from './schemas.ts'

/** Remembers the last result, since every guard reads the store. */
function memoiseLast<Input, Output>(derive: (input: Input) => Output): (input: Input) => Output {
  let last: { input: Input; output: Output } | undefined
  return (input) => {
    if (!last || last.input !== input) last = { input, output: derive(input) }
    return last.output
  }
}

function oncePerRequestor<Value>(make: (requestorId: string) => Value): (requestorId: string) => Value {
  const made = new Map<string, Value>()
  return (requestorId) => {
    const value = made.get(requestorId) ?? make(requestorId)
    made.set(requestorId, value)
    return value
  }
}

/**
 * Gives each requestor its view of the device's store. The provider list and the authorization records have keys of
 * their own, so a play rewrites neither the list nor the sign-ins.
 */
export function createTokenStores(
  device: DeviceStore,
  clock: Clock,
  importLegacy: Importer,
): (requestorId: string) => TokenStore {
  const { main, backend, credentials, listeners } = device
  const recordsOf = memoiseLast(signInRecords)
  const deviceFingerprint = memoiseLast(fingerprint)
  const registrationFingerprint = memoiseLast(fingerprint)
  const providersKey = (requestorId: string): string => `${device.key}:providers(${requestorId})`

  const providersOf = oncePerRequestor((requestorId) =>
    openList(backend, {
      key: providersKey(requestorId),
      isRecord: isProviderList,
      maxUnsaved: 1,
      onChange: () => listeners.forEach((tell) => tell()),
    }),
  )
  const authorizationsOf = oncePerRequestor((requestorId) =>
    openList(backend, {
      key: `${device.key}:authorizations(${requestorId})`,
      isRecord: isAuthorizationRecord,
      maxUnsaved: MAX_AUTHORIZATION_RECORDS,
    }),
  )
  /** The machines' changes see neither the device id nor the credentials. */
  const toEdit = (change: Change): Edit<MainRecord> =>
    device.withDeviceId((records) => [
      ...records.filter((record) => !isSignInRecord(record)),
      ...change(signInRecords(records), fingerprint(device.deviceIdIn(records))),
    ])

  function holdLock(job: 'login' | 'logout', onLocked: () => void): () => void {
    let release: () => void
    const released = new Promise<void>((resolve) => (release = resolve))
    void device.lockJob(job, async () => {
      await main.read()
      onLocked()
      await released
    })
    return () => release()
  }

  return (requestorId) => {
    const providers = providersOf(requestorId)
    const authorizations = authorizationsOf(requestorId)

    async function followOtherTabs(): Promise<void> {
      const before = main.records
      await main.read()
      if (main.records !== before) await Promise.all([providers.read(), authorizations.read()])
    }

    return {
      read() {
        const now = clock.now()
        const registration = credentials.registration()
        const deviceId = credentials.deviceId()
        const [list] = providers.records
        return {
          now,
          serviceNow: latestServiceTime(now, registration),
          skew: registration?.access?.skew ?? 0,
          requestorId,
          deviceId,
          device: deviceFingerprint(deviceId),
          registration: registration ? registrationFingerprint(registration.clientId) : '',
          records: recordsOf(main.records),
          isDamaged: main.isDamaged,
          providers: list?.providers ?? [],
          providersFetchedAt: list?.fetchedAt,
          authorizations: authorizations.records,
        }
      },
      load: () => Promise.all([providers.load(), authorizations.load()]).then(device.load),
      update: (change) => main.update(toEdit(change)),
      commit: (change) => main.commit(toEdit(change)),
      saveProviders(listed) {
        const list = { fetchedAt: clock.now(), providers: listed }
        return providers.update(() => [list])
      },
      updateAuthorizations: (change) =>
        authorizations.update((records) => change(records, deviceFingerprint(credentials.deviceId()))),
      async clearAuthorizations() {
        const others = select(recordsOf(main.records), 'choice').map((choice) => choice.requestorId)
        for (const list of new Set([requestorId, ...others].map(authorizationsOf))) {
          await list.update(() => [])
          await list.dropBackup()
        }
        await main.dropBackup()
      },
      importLegacy: () => importLegacy(providers, providersKey(requestorId)),
      holdLogoutTurn: (onLocked) => holdLock('logout', onLocked),
      holdLoginTurn: (onLocked) => holdLock('login', onLocked),
      subscribe(listener) {
        let unwatch: (() => void) | undefined
        try {
          // A function for each listener, since a storage may keep its watchers in a set.
          unwatch = backend.storage.watch?.(() => followOtherTabs())
        } catch (error) {
          backend.onError(error)
        }
        listeners.add(listener)
        // Another tab may have written while nobody watched.
        if (unwatch) void followOtherTabs()
        return () => {
          listeners.delete(listener)
          unwatch?.()
        }
      },
    }
  }
}
