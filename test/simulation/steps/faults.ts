export const PROVIDERS = ['cablevue', 'skyband', 'fiberline', 'solonet', 'orbit', 'temppass', 'promopass']

/** What goes wrong around the apps. `this` is the world. */
export const FAULTS = {
  fault(fault) {
    this.sandbox.fault(fault)
  },
  /** The next request, to this endpoint or to any, reaches the service this late. */
  lateRequest(ms, endpoint) {
    this.lateRequests.push({ ms, endpoint: endpoint ?? undefined })
  },
  /** Each logout gets this answer from now on. */
  breakLogout(answer) {
    this.brokenLogout = answer
    this.sandbox.fault({ ...answer, endpoint: 'logout', times: Infinity })
  },
  freezeTab(holdsEachLock) {
    this.storage.freezeTab(holdsEachLock)
  },
  thawTab() {
    this.storage.thawTab()
  },
  offline(isOffline = true) {
    this.sandbox.setOffline(isOffline)
  },
  latency(ms) {
    this.sandbox.setLatency(ms)
  },
  storageFails(kind, times = 1) {
    this.storage.failures[kind] = times
  },
  storageStalls(ms) {
    this.storage.stall(ms)
  },
  damageStorage() {
    this.storage.damage()
  },
  evictProviders() {
    this.storage.evictProviders()
    this.emit('providersEvicted')
  },
  service(change) {
    this.sandbox[change]()
  },
  degrade(rule) {
    if (this.sandbox.providers('EXAMPLE').includes('cablevue')) this.sandbox.degrade('EXAMPLE', 'cablevue', rule)
  },
  /** Makes the first requestor list all providers but these. */
  delist(...providerIds) {
    const listed = PROVIDERS.filter((id) => !providerIds.includes(id) && !this.closedProviders.includes(id))
    this.sandbox.setProviders('EXAMPLE', listed)
    this.hasDelisted ||= providerIds.length > 0
  },
  closeProvider(providerId) {
    this.closedProviders.push(providerId)
    this.sandbox.removeProvider(providerId)
  },
  deviceId(id) {
    this.deviceId = id
  },
  apple(state) {
    this.apple = state
  },
  /**
   * Ends every fault that a viewer could wait out. A closed provider stays closed and a frozen tab frozen, and logouts
   * stay broken if the service holds no profile for one to end.
   */
  recover() {
    this.sandbox.clearFaults()
    this.lateRequests = []
    if (this.sandbox.profiles().length) this.brokenLogout = undefined
    if (this.brokenLogout) FAULTS.breakLogout.call(this, this.brokenLogout)
    this.sandbox.setOffline(false)
    this.sandbox.setLatency(this.setup.latencyMs ?? 0)
    Object.assign(this.storage.failures, { read: 0, write: 0 })
    this.storage.stall(0)
    FAULTS.delist.call(this)
    FAULTS.degrade.call(this, null)
    this.apple = 'cablevue'
    this.deviceId ??= this.setup.deviceId
    this.emit('recovered')
    this.calmSince = Math.min(this.calmSince, this.seq)
  },
}

/** The steps after which a request or a write may fail, until `recover`. */
export const OUTAGES = [
  'fault',
  'lateRequest',
  'offline',
  'latency',
  'storageFails',
  'storageStalls',
  'deviceId',
  'crashInstance',
  'link',
  'wrongGateway',
]
