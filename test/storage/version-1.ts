// What the first release's reader accepts, which never changes. An app that is rolled back reads today's store with
// it, and sets aside as damage each record that does not fit. It passes over fields and keys that it does not know.

const text = (value) => typeof value === 'string'
const number = (value) => typeof value === 'number'
const flag = (value) => typeof value === 'boolean'
const maybe = (fits) => (value) => value === undefined || fits(value)
const listOf = (fits) => (value) => Array.isArray(value) && value.every(fits)
const having = (fields) => (value) =>
  typeof value === 'object' && !!value && Object.entries(fields).every(([name, fits]) => fits(value[name]))

const owned = { requestorId: text, providerId: text }
const stamped = { ...owned, device: text, expiresAt: number }

const KINDS = new Map(
  Object.entries({
    device: { id: (id) => text(id) && !!id },
    registration: {
      statement: text,
      clientId: text,
      clientSecret: text,
      access: maybe(having({ token: text, receivedAt: number, expiresAt: number, skew: number })),
    },
    token: {
      ...stamped,
      registration: text,
      issuedAt: number,
      type: text,
      attributes: having({}),
      remainingResources: maybe(number),
      usedResources: maybe(listOf(text)),
    },
    choice: { ...owned, providerId: maybe(text), canAuthenticate: flag },
    login: { ...stamped, providerId: maybe(text), flow: text, code: text, url: maybe(text), redirectUrl: text },
    attempt: { ...owned, registration: text },
    owedLogout: { ...owned, registration: text, expiresAt: number, withIdentity: flag },
    logout: { count: number, at: number },
    imported: { fingerprint: text },
  }).map(([kind, fields]) => [kind, having(fields)]),
)
const provider = having({ id: text, displayName: text, logoUrl: text, isTempPass: flag })

const READERS = [
  [/^$/, (record) => KINDS.get(record?.kind)?.(record)],
  [/^:providers\(.*\)$/, having({ fetchedAt: number, providers: listOf(provider) })],
  [/^:authorizations\(.*\)$/, having({ resourceKey: text, providerId: text, device: text, expiresAt: number })],
]

/** What format version 1's reader would refuse in one stored item. */
export function refusedByVersion1(baseUrl, key, value) {
  const prefix = `tve-enabler:${baseUrl}`
  const [, fits] = READERS.find(([suffix]) => key.startsWith(prefix) && suffix.test(key.slice(prefix.length))) ?? []
  if (!fits) return []
  const { version, records } = JSON.parse(value)
  return version === 1 ? records.filter((record) => !fits(record)) : [{ version }]
}
