import { expect, it } from 'vitest'

const MINUTE = 60_000

/**
 * What every gateway store must do. Durations are minutes, so that a slow machine changes no result.
 * `outlast(ms)` lets at least that much of the store's time pass.
 */
export function storeContract(storeOf, outlast) {
  let keys = 0
  const newKey = () => `contract:${++keys}`
  const minutes = (ms) => Math.round(ms / MINUTE)

  it('writes only over the value that the writer has read', async () => {
    const [store, key] = [storeOf(), newKey()]
    expect(await store.get(key)).toBe(null)
    expect(await store.swap(key, 'never stored', 'a', MINUTE)).toEqual({ swapped: false, current: null })
    expect(await store.swap(key, null, '1', MINUTE)).toEqual({ swapped: true })
    expect(await store.swap(key, null, 'b', MINUTE)).toEqual({ swapped: false, current: '1' })
    expect(await store.swap(key, '1', 'Télé 📺\n"x"', MINUTE)).toEqual({ swapped: true })
    expect(await store.get(key)).toBe('Télé 📺\n"x"')
  })

  it('lets one of many writers win', async () => {
    const [store, key] = [storeOf(), newKey()]
    const swaps = await Promise.all(Array.from({ length: 20 }, (_, index) => store.swap(key, null, `${index}`, MINUTE)))
    expect(swaps.filter(({ swapped }) => swapped)).toHaveLength(1)
  })

  it('forgets values, leases and queues when their time is up', async () => {
    const [store, value, lease, queue] = [storeOf(), newKey(), newKey(), newKey()]
    await store.swap(value, null, 'a', 20)
    await store.lease(lease, 'crashed', 20)
    await store.delayTurns(queue, 20)
    await outlast(40)
    expect(await Promise.all([value, lease, queue].map(store.get))).toEqual([null, null, null])
  })

  it('keeps a lease for its holder, who alone may extend or free it', async () => {
    const [store, key] = [storeOf(), newKey()]
    expect(await store.lease(key, 'a', 5 * MINUTE)).toBe(0)
    expect(minutes(await store.lease(key, 'b', MINUTE))).toBe(5)
    expect(await store.get(key)).toBe('a')
    expect(await store.lease(key, 'a', 9 * MINUTE)).toBe(0)
    expect(minutes(await store.lease(key, 'b', 0))).toBe(9)
    expect(await store.lease(key, 'a', 0)).toBe(0)
    expect(await store.lease(key, 'b', MINUTE)).toBe(0)
  })

  it('books a burst at once, then one turn each interval, and none that is too far off', async () => {
    const [store, key] = [storeOf(), newKey()]
    const rule = { intervalMs: 10 * MINUTE, burstMs: 20 * MINUTE, maxWaitMs: 25 * MINUTE }
    const waits = []
    while (waits.length < 7) waits.push(minutes(await store.bookTurn(key, rule)))
    expect(waits).toEqual([0, 0, 0, 10, 20, 30, 30])
  })

  it('lengthens a queue, and never shortens it', async () => {
    const [store, key] = [storeOf(), newKey()]
    await store.delayTurns(key, 30 * MINUTE)
    await store.delayTurns(key, MINUTE)
    expect(minutes(await store.bookTurn(key, { intervalMs: MINUTE, burstMs: 0, maxWaitMs: 0 }))).toBe(30)
  })
}
