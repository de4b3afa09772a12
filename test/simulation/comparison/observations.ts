import { SECOND } from '../history.ts'

/** The gateway tells a device whose clock is off the time in whole minutes. */
const TIME_TOLERANCE_MS = 31 * SECOND

const isTime = (value) => typeof value === 'number' && value > Date.UTC(2000, 0)

/** Fields that the service makes up anew for each request, or that word one failure for either client. */
const UNCOMPARED = ['message', 'trace', 'stack', 'mediaToken']

/** It stands for any value. */
const UNSETTLED = Symbol('unsettled')

/** Reads what the apps of one world show and what their calls have come to, in terms that fit the other world too. */
export function createObserver(world) {
  const codes = []
  /** Each world has codes of its own, so they are numbered. A code that one client shows again, the other must too. */
  const numbered = (code) => `code ${codes.includes(code) ? codes.indexOf(code) + 1 : codes.push(code)}`
  const urlOf = (url) => (url.includes('/authenticate/') ? url.replace(/\w{7}$/, numbered) : url.replace(/\?.*/, ''))

  function plain(value, key?) {
    if (key === 'url') return urlOf(value)
    if (key === 'attributes') return Object.keys(value)
    if (Array.isArray(value)) return value.map((item) => plain(item))
    if (typeof value !== 'object' || !value) return value
    const fields = Object.entries(value).filter(([name, field]) => field !== undefined && !UNCOMPARED.includes(name))
    return Object.fromEntries(fields.map(([name, field]) => [name, plain(field, name)]))
  }
  const before = new Map()
  world.on('stepBegan', () => world.apps.forEach((app) => before.set(app, app.snapshot)))
  /** An error and a reason count in the step that brings them. For how long each then stays is not compared. */
  function screenOf(app) {
    const { code, ...snapshot } = app.snapshot
    const { error, profile } = before.get(app) ?? {}
    const isOldError = error && (!snapshot.error || snapshot.error.code === error.code)
    return {
      ...plain(snapshot),
      ...(code && { code: numbered(code) }),
      ...(isOldError && { error: UNSETTLED }),
      ...(!profile && { reason: UNSETTLED }),
    }
  }
  // No timer fires in a sleep, so a tab may show what has expired until it is called.
  const isOverdue = ({ profile, expiresAt = profile?.expiresAt }) => expiresAt <= world.deviceNow()
  const isOwnToDevice = ({ method, args }) => method === 'getMetadata' && ['DEVICEID', 'userID'].includes(args[0])
  const outcomeOf = (call) => ({
    method: call.method,
    state: call.state,
    error: plain(call.error),
    value: isOwnToDevice(call) ? !!call.value : plain(call.value),
  })

  return () =>
    Object.fromEntries(
      world.apps.map((app) => [
        app.name,
        {
          snapshot: app.isRunning && (isOverdue(app.snapshot) ? UNSETTLED : screenOf(app)),
          calls: app.calls.map(outcomeOf),
        },
      ]),
    )
}

/** The first place at which two observations differ, with both values. */
export function firstDifference(one, other, path = []) {
  if (one === other || (isTime(one) && isTime(other) && Math.abs(one - other) <= TIME_TOLERANCE_MS)) return undefined
  if (one === UNSETTLED || other === UNSETTLED) return undefined
  if (!one || !other || typeof one !== 'object' || typeof other !== 'object') return { path, one, other }
  for (const key of new Set([...Object.keys(one), ...Object.keys(other)])) {
    const difference = firstDifference(one[key], other[key], [...path, one[key]?.method ?? key])
    if (difference) return difference
  }
}
