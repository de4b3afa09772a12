import { afterEach, describe, expect, it, vi } from 'vitest'
import { webStorage } from '../../adapters/storage/web.ts'

const grantingLocks = { request: async (_name, work) => work(), query: async () => ({ held: [] }) }
const refusingLocks = { request: () => Promise.reject(new DOMException('Denied', 'SecurityError')) }

function storageWithRoomFor(limit: number) {
  const items = new Map()
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem(key, value) {
      if (items.size >= limit) throw new DOMException('Full', 'QuotaExceededError')
      items.set(key, value)
    },
  } as Storage
}

afterEach(() => vi.unstubAllGlobals())

describe('webStorage', () => {
  it('touches localStorage only inside a call, whose failure it is', () => {
    vi.stubGlobal('localStorage', undefined)
    Object.defineProperty(globalThis, 'localStorage', { get: () => expect.unreachable('Blocked') })
    const storage = webStorage()
    storage.watch!(() => {})()
    expect(() => storage.getItem('key')).toThrow('Blocked')
    expect(() => storage.setItem('key', 'value')).toThrow('Blocked')
  })

  describe.each([
    ['there is no navigator', undefined],
    ['locks are missing', {}],
    ['locks are refused', { locks: refusingLocks }],
    ['locks are granted', { locks: grantingLocks }],
  ])('where %s', (_name, navigator) => {
    it("runs the work once and gives its result, even if it took the storage's last room", async () => {
      vi.stubGlobal('navigator', navigator)
      const storage = webStorage(storageWithRoomFor(1))
      const result = await storage.withLock!('name', async () => {
        storage.setItem('key', 'value')
        return 'done'
      })
      expect([result, storage.getItem('key')]).toEqual(['done', 'value'])
    })

    it('does not run failed work again', async () => {
      vi.stubGlobal('navigator', navigator)
      const failure = new Error('offline')
      const rejecting = vi.fn(() => Promise.reject(failure))
      const throwing = vi.fn(() => {
        throw failure
      })
      for (const work of [rejecting, throwing]) {
        await expect(webStorage(storageWithRoomFor(9)).withLock!('name', work)).rejects.toBe(failure)
        expect(work).toHaveBeenCalledOnce()
      }
    })
  })
})
