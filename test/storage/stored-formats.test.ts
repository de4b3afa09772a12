// Each file in test/fixtures was written by a release, and is never edited: every later release must open it whole.
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileStorage } from 'tve-enabler/node'
import { privateTokenStore } from 'tve-enabler/tokens'
import { describe, expect, it, onTestFinished } from 'vitest'
import { parse, serialise } from '../../adapters/storage/format.ts'
import { authenticationToken } from '../tokens/build-token.ts'
import { createWorld, DAY, plainStorage, SECOND } from '../support/world.ts'

describe('a store written by format version 1', () => {
  const fixture = new URL('../fixtures/store-version-1.json', import.meta.url)
  const { items } = JSON.parse(readFileSync(fixture, 'utf8'))
  const writtenAt = Date.UTC(2026, 0, 1)

  function open() {
    const world = createWorld({ storage: plainStorage(new Map(Object.entries(items))) })
    world.clock.jump(writtenAt + 5 * SECOND - world.clock.now())
    world.sandbox.setOffline(true)
    const launch = (requestorId, options) =>
      world.launch({ requestorId, softwareStatement: 'a-software-statement', ...options })
    return { world, launch }
  }

  it('opens as a file', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'tve-enabler-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    copyFileSync(fixture, join(folder, 'store.json'))
    const storage = fileStorage(join(folder, 'store.json'))
    for (const key in items) expect(await storage.getItem(key)).toBe(items[key])
  })

  it('holds the sign-in, its attributes, its authorizations and the providers', async () => {
    const { world, launch } = open()
    const app = await launch('EXAMPLE')
    expect(app.getSnapshot()).toMatchObject({
      profile: { expiresAt: 1769817603500, attributes: { householdID: { value: 'household-basic' } } },
      provider: { id: 'cablevue', displayName: 'CableVue' },
    })
    for (const resource of ['news', `<rss>${'x'.repeat(100)}</rss>`]) {
      expect((await app.getMetadata('TTL_AUTHZ', resource)).value).toBe(1767229203500)
    }
    expect([(await app.getProviders()).length, app.statusIds(), world.newRequests()]).toEqual([3, [], []])
  })

  it('holds the device id, the access token and the credentials', async () => {
    const { world, launch } = open()
    const app = await launch('EXAMPLE')
    await world.failure(app.checkAuthorization('news'))
    expect(world.sandbox.requests[0].headers).toMatchObject({
      authorization: 'Bearer d53f3517-1c98-4ab1-7641-769c91e43ecf',
      'ap-device-identifier': `fingerprint ${btoa('sxvWscq16Mx_Qqs0QQPzr')}`,
    })
    await world.clock.advance(DAY)
    await world.failure(app.checkAuthorization('news'))
    expect(world.sandbox.requests.at(-1).body).toContain('client_secret=cef2d12d-c3f8-ee7a-f9b9-a02b35f4b249')
  })

  it("holds a pass's count, a TV's code and a logout that is owed", async () => {
    const { world, launch } = open()
    expect((await launch('PROMO')).getSnapshot().profile.remainingResources).toBe(2)
    await (await launch('OTHER')).beginLogin()
    expect(world.sandbox.requests[0].path).toBe('/api/v2/OTHER/logout/solonet')
    expect((await launch('TV', { flow: 'second-screen' })).getSnapshot().code).toBe('9LRFDVE')
  })

  it('does not import again', async () => {
    const token = authenticationToken({ requestorId: 'UPGRADED', providerId: 'solonet', expiresAt: writtenAt + DAY })
    const app = await open().launch('UPGRADED', { legacyStorages: [privateTokenStore(token)] })
    expect(await app.getSelectedProvider()).toBeNull()
  })
})

// There is one version so far, so no public call reaches a migration.
describe('migrations', () => {
  const migrations = ['second', 'third'].map((step) => (records) => records.map((record) => [...record, step]))
  const read = (text) => parse(text, Array.isArray, migrations)
  const storedAs = (version) => serialise([['a'], ['b']]).replace('"version":1', `"version":${version}`)

  it.each([
    [1, ['a', 'second', 'third']],
    [2, ['a', 'third']],
    [3, ['a']],
  ])('run in order from version %i', (version, first) => {
    expect(read(storedAs(version))).toMatchObject({ records: [first, expect.anything()], isNewer: false })
  })

  it('also carry what is left of damaged text', () => {
    expect(read(storedAs(2).replace('["b"]', '["b'))).toMatchObject({ records: [['a', 'third']], isDamaged: true })
  })

  it('know a newer version for what it is', () => {
    expect(read(storedAs(4)).isNewer).toBe(true)
  })
})
