import { describe, expect, it } from 'vitest'
import { memoryStorage } from '../../adapters/storage/memory.ts'

describe('memoryStorage', () => {
  it('shares nothing with another', () => {
    const storage = memoryStorage()
    storage.setItem('__proto__', '')
    expect(storage.getItem('__proto__')).toBe('')
    expect(memoryStorage().getItem('__proto__')).toBeNull()
  })

  it('tells a watcher after each change, until it stops', () => {
    const storage = memoryStorage()
    const seen: unknown[] = []
    const stop = storage.watch!(() => seen.push(storage.getItem('key')))
    storage.setItem('key', 'value')
    storage.removeItem('key')
    stop()
    storage.setItem('key', 'unseen')
    expect(seen).toEqual(['value', null])
  })
})
