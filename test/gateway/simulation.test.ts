import { describe, expect, it } from 'vitest'
import { MINUTE } from '../simulation/history.ts'
import { trySeed } from '../simulation/search.ts'
import { GATEWAY, simulateGateway } from './simulation/simulate.ts'

const history = (...steps) => ({ setup: { apps: [{}] }, steps })

describe('random histories through two instances, with store outages and crashes', () => {
  it('break no rule, in 60 of them', { timeout: 30 * MINUTE }, async () => {
    for (let seed = 1; seed <= 60; seed++) expect(await trySeed(seed, {}, GATEWAY)).toBeUndefined()
  })

  it("tell the delegate of a login that a play's request found expired", async () => {
    const steps = [
      ['signIn', 0, 'cablevue'],
      ['beginLogin', 0, 'skyband', { force: true }],
      ['sleep', 3 * MINUTE],
      ['getAuthorization', 0, 'news'],
    ]
    expect(await simulateGateway(history(...steps))).toBeUndefined()
  })

  it('notice a store that acknowledges a logout and drops it', async () => {
    const alter = ({ store, ...options }) => {
      const swap = async (key, ...values) =>
        values[1].includes('"logout"') ? { swapped: true } : store.swap(key, ...values)
      return { ...options, store: { ...store, swap } }
    }
    const { rule } = await simulateGateway(history(['signIn', 0], ['logout', 0]), { alter })
    expect(rule).toContain('It acknowledged a logout that was not stored.')
  })

  it('notice instances that do not pace', async () => {
    const plays = Array.from({ length: 12 }, (_, index) => ['getAuthorization', 0, `title-${index}`])
    const alter = (options) => ({ ...options, pacing: false })
    const { rule } = await simulateGateway(history(['signIn', 0], ...plays), { alter })
    expect(rule).toContain('more than the service allows')
  })
})
