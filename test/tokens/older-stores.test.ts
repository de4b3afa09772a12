import fc from 'fast-check'
import { bucketTokenStore, privateTokenStore, sharedTokenStore } from 'tve-enabler/tokens'
import { describe, expect, it, vi } from 'vitest'
import { damaged, seeded } from './arbitraries.ts'
import { authenticationToken, authorizationToken, savings, wrappings } from './build-token.ts'

const expiresAt = Date.UTC(2031, 0, 1)
const one = { requestorId: 'ONE', providerId: 'Cable', expiresAt }
const two = { requestorId: 'TWO', providerId: 'Dish', expiresAt }
const token = authenticationToken(one)

describe("the readers of AccessEnabler's stores", () => {
  it('give the shared token to every requestor, and the private one to its own', async () => {
    expect(await sharedTokenStore(token).readSignIns()).toStrictEqual([{ providerId: 'Cable', expiresAt }])
    expect(await privateTokenStore(token).readSignIns()).toStrictEqual([one])
  })

  it('give each token in the buckets to the requestor that it is filed under', async () => {
    const buckets = { ONE: { Cable: token }, ['__proto__']: { Cable: token, Dish: authenticationToken(two) } }
    expect(await bucketTokenStore(buckets).readSignIns()).toEqual([
      one,
      { ...one, requestorId: '__proto__' },
      { ...two, requestorId: '__proto__' },
    ])
  })

  it('take text, bytes, a promise or a function', async () => {
    const bytes = savings.utf16le(wrappings.base64Lines(token))
    for (const source of [bytes, Promise.resolve(token), () => token, async () => bytes]) {
      expect(await privateTokenStore(source).readSignIns()).toEqual([one])
    }
  })

  it('read nothing until they are asked', () => {
    const source = vi.fn()
    sharedTokenStore(source)
    expect(source).not.toHaveBeenCalled()
  })

  it('find no sign-in where there is no readable authentication token', async () => {
    for (const source of [null, undefined, '', 'junk', authorizationToken({ ...one, resource: 'news' })]) {
      expect(await sharedTokenStore(source).readSignIns()).toEqual([])
    }
  })

  it('reject when the store itself cannot be read', async () => {
    await expect(sharedTokenStore(Promise.reject(new Error('locked'))).readSignIns()).rejects.toThrow('locked')
    await expect(bucketTokenStore(token as never).readSignIns()).rejects.toThrow(/bucketTokenStore needs \{/)
    await expect(privateTokenStore({} as never).readSignIns()).rejects.toThrow(/needs the token's text/)
  })

  it('never lose a token to a damaged neighbour', async () => {
    await fc.assert(
      fc.asyncProperty(fc.oneof(damaged(token), fc.anything()), async (bad) => {
        const buckets = { ONE: { Bad: bad, Cable: token }, BAD: bad, TWO: { Dish: authenticationToken(two) } }
        expect(await bucketTokenStore(buckets as never).readSignIns()).toEqual(expect.arrayContaining([one, two]))
      }),
      seeded,
    )
  })
})
