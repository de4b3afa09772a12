import type { StorageAdapter } from '../../machines/domain/platform.ts'

/** Resolves to the device's secret, and to another than `refused` if the gateway no longer knows that one. */
export type SecretSource = (refused?: string) => Promise<string>

/** Storage is read each time, so that all tabs end as one device. Where it fails, the secret lasts while the app runs. */
export function createSecretSource(
  key: string,
  storage: StorageAdapter | undefined,
  createDevice: () => Promise<string>,
): SecretSource {
  let held: string | undefined
  let creation: Promise<string> | undefined

  return async (refused) => {
    const isUsable = (secret?: string | null): secret is string => secret !== refused && /^[\w-]+$/.test(secret ?? '')

    async function readOrStore(made?: string): Promise<void> {
      try {
        const stored = await (storage ?? localStorage).getItem(key)
        if (isUsable(stored)) held = stored
        else if (made) await (storage ?? localStorage).setItem(key, made)
      } catch {
        // A failed read is not an empty storage, so nothing is written over what may be there.
      }
    }

    await readOrStore()
    if (isUsable(held)) return held
    try {
      const made = (held = await (creation ??= createDevice()))
      await readOrStore(made)
      // Another tab may have stored its own in the same moment.
      await readOrStore()
      return held
    } finally {
      creation = undefined
    }
  }
}
