/** Storage and network both take time, so that a script can stop in each state that waits for one of them. */
const slowly = (apps, storage = {}) => ({ apps, storage: { latencyMs: 10, ...storage }, latencyMs: 25 })

export const PHONE = slowly([{}])
export const TV = slowly([{ flow: 'second-screen' }])
export const APPLE = slowly([{ apple: true }])
export const UPGRADED = slowly([{ legacy: true }])
export const WITH_IDENTITY = slowly([{ identity: 'platformToken' }])
export const WITH_DEVICE_ID = { ...PHONE, deviceId: 'this device' }
export const SISTER_APPS = slowly([{ identity: 'platformToken' }, { identity: 'platformToken', requestor: 'SISTER' }])
export const TABS = slowly([{}, {}], { locks: true, watch: true })
export const ONE_PAGE = slowly([{}, {}], { watch: true })
export const UNWATCHED_TABS = slowly([{}, {}], { locks: true })

export const LAUNCHED = ['wait', 1000]
/** Long enough for all that is under way, and too short for a time-out. */
export const SETTLED = ['wait', 14_000]

export const refuse = (endpoint, error) => ['fault', { endpoint, error }]
export const answer = (endpoint, body) => ['fault', { endpoint, status: 200, body }]
export const delay = (endpoint, delayMs) => ['fault', { endpoint, delayMs }]
