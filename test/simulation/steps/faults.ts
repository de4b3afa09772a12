export const PROVIDERS = ['cablevue', 'skyband', 'fiberline', 'solonet', 'orbit', 'temppass', 'promopass']

/** What goes wrong around the apps. `this` is the world. */
export const FAULTS = {
  fault(fault) {
    this.sandbox.fault(fault)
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
  },
  service(change) {
    this.sandbox[change]()
  },
  degrade(rule) {
    if (!this.delisted?.includes('cablevue')) this.sandbox.degrade('EXAMPLE', 'cablevue', rule)
  },
  /** Makes the first requestor list all providers but these. */
  delist(...providerIds) {
    const listed = PROVIDERS.filter((id) => !providerIds.includes(id))
    this.sandbox.setProviders('EXAMPLE', listed)
    this.delisted = providerIds
    this.hasDelisted ||= providerIds.length > 0
  },
  deviceId(id) {
    this.deviceId = id
  },
  apple(state) {
    this.apple = state
  },
  /** Ends every fault that is in force. */
  recover() {
    this.sandbox.clearFaults()
    this.sandbox.setOffline(false)
    this.sandbox.setLatency(this.setup.latencyMs ?? 0)
    Object.assign(this.storage.failures, { read: 0, write: 0 })
    this.storage.stall(0)
    FAULTS.delist.call(this)
    FAULTS.degrade.call(this, null)
    this.apple = 'cablevue'
    this.deviceId ??= this.setup.deviceId
  },
}
