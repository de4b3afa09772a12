import type { Sandbox } from '../sandbox/index.ts'
import { FAULT_NAMES, type FaultName, type Faults } from './contract.ts'

const SLOW_MS = 2000

export interface Switchboard {
  read(): Faults
  /** Sets the switches that `changes` names. Throws a `TypeError`, and sets none, if one is not a switch or not a flag. */
  set(changes: Record<string, unknown>): Faults
}

/** Turns the page's switches into the sandbox's faults. */
export function createSwitchboard(sandbox: Sandbox): Switchboard {
  let faults: Faults = Object.fromEntries(FAULT_NAMES.map((name) => [name, false])) as Faults

  function expireSignIns(): void {
    sandbox.dropProfiles()
    sandbox.expireCodes()
  }

  // What is issued while the switch is on expires as well.
  sandbox.onRequest(() => faults.expired && expireSignIns())

  function apply(): void {
    const times = Infinity
    sandbox.setOffline(faults.offline)
    sandbox.setLatency(faults.slow ? SLOW_MS : 0)
    sandbox.setStreamLimit(faults.limited ? 1 : Infinity)
    sandbox.clearFaults()
    // The client paces itself, so Adobe's limit alone would never show.
    if (faults.throttled) sandbox.fault({ status: 429, body: '<h1>429 Too Many Requests</h1>', times })
    if (faults.denied) {
      sandbox.fault({ endpoint: 'authorize', error: 'authorization_denied_by_mvpd', inDecision: true, times })
      sandbox.fault({ endpoint: 'preauthorize', error: 'preauthorization_denied_by_mvpd', inDecision: true, times })
    }
    if (faults.lagging) sandbox.fault({ endpoint: 'profileForCode', status: 200, body: { profiles: {} }, times })
    if (faults.expired) {
      sandbox.expireAccessTokens()
      expireSignIns()
    }
  }

  return {
    read: () => faults,
    set(changes) {
      for (const [name, value] of Object.entries(changes)) {
        if (!FAULT_NAMES.includes(name as FaultName)) {
          throw new TypeError(`There is no switch ${JSON.stringify(name)}. Use one of: ${FAULT_NAMES.join(', ')}.`)
        }
        if (typeof value !== 'boolean') throw new TypeError(`The switch "${name}" takes true or false.`)
      }
      faults = { ...faults, ...changes }
      apply()
      return faults
    },
  }
}
