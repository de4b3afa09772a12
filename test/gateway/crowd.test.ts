import { describe, expect, it } from 'vitest'
import { trySeed } from '../simulation/search.ts'
import { CROWD, simulateCrowd } from './crowd/simulate.ts'

const brokenBy = async (alter, ...steps) => (await simulateCrowd({ setup: {}, steps }, { alter }))?.when
const withLimits = (limits) => (options) => ({ ...options, limits })

describe('random histories of many devices, some of them rude', () => {
  it('break no rule, in 10 of them', async () => {
    for (let seed = 1; seed <= 10; seed++) expect(await trySeed(seed, {}, CROWD)).toBeUndefined()
  })

  it('notice instances that do not pace', async () => {
    const alter = (options) => ({ ...options, pacing: false })
    expect(await brokenBy(alter, ['flood', 0, 'household', 'roku', 'play', 12, 0])).toBe('(paceOfEachNetwork)')
  })

  it('notice a list that two platforms share', async () => {
    const alter = ({ store, ...options }) => {
      const shared = (key) => key.replace(/(:providers:).*/, '$1')
      const get = (key) => store.get(shared(key))
      return { ...options, store: { ...store, get, swap: (key, ...values) => store.swap(shared(key), ...values) } }
    }
    const steps = [
      ['sendOdd', 0, 'carrier', 'fireTv', 'providers', 'now'],
      ['launch', 1000, 'hotel', 'androidTv'],
    ]
    expect(await brokenBy(alter, ...steps)).toBe('(isolation)')
  })

  it('notice a record with no cap', async () => {
    expect(await brokenBy(withLimits({ deviceBytes: 1e9 }), ['hoard', 0, 'hotel', 'roku'])).toBe('(caps)')
  })

  it('notice a pause of an hour', async () => {
    const steps = [
      ['fail', 0, 'pause', 1000],
      ['watch', 500, 'hotel', 'roku'],
    ]
    expect(await brokenBy(withLimits({ maxPauseMs: 600_000 }), ...steps)).toBe('(healing)')
  })
})
