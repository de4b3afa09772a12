// A support id is short enough to read out, and opens nothing but the support routes, which need their token too.
import type { Device } from '../device/device.ts'
import { lifetimeOf } from '../device/record.ts'
import type { Scope } from '../scope.ts'

/** Crockford's base 32, which has no two characters that look alike. */
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ'
const LENGTH = 12
const SUPPORT_ID = new RegExp(`^[${ALPHABET}]{${LENGTH}}$`)

const keyOf = (id: string): string => `support:${id}`

const idOf = (hash: string): string =>
  Array.from(Buffer.from(hash, 'base64url').subarray(-LENGTH), (byte) => ALPHABET[byte % ALPHABET.length]).join('')

export const supportIdOf = (hash: string): string => idOf(hash).replace(/.{4}(?!$)/g, '$&-')

/** The id in what someone has typed or pasted, if that can be one. */
export function readSupportId(typed: string): string | undefined {
  const characters = typed
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, '')
  const id = characters.replace(/O/g, '0').replace(/[IL]/g, '1')
  return SUPPORT_ID.test(id) ? id : undefined
}

/** The store cannot search, so a device can be found only once its app has asked for the id. */
export async function issueSupportId({ store, settings }: Scope, device: Device): Promise<string> {
  await store.lease(keyOf(idOf(device.hash)), device.hash, lifetimeOf(device.read(), settings.clock.now()))
  return supportIdOf(device.hash)
}

/** Resolves to the hash of the device's secret. */
export const findBySupportId = ({ store }: Scope, id: string): Promise<string | null> => store.get(keyOf(id))

export const forgetSupportId = ({ store }: Scope, hash: string): Promise<unknown> =>
  store.lease(keyOf(idOf(hash)), hash, 0)
