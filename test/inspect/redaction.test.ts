import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { exchange, record, recorded } from './recording.ts'

const HIDDEN = '[redacted]'

describe('what a trace keeps of events and contexts', () => {
  it('keeps ids, resources and errors, and hides the rest', () => {
    const error = Object.assign(new Error('Not in your package.'), { code: 'denied_by_mvpd', status: 403 })
    const login = { providerId: 'Cable', code: 'abc1234', device: 'f00d', expiresAt: 5 }
    const profile = { type: 'regular', attributes: { zip: { value: 10001 }, hba_status: { value: true } } }
    expect(recorded({ resource: 'news', error, login, profile, pin: 1234, isAdult: true })).toEqual({
      resource: 'news',
      error: { name: 'Error', message: 'Not in your package.', code: 'denied_by_mvpd', status: 403 },
      login: { providerId: 'Cable', code: HIDDEN, device: HIDDEN, expiresAt: 5 },
      profile: { type: 'regular', attributes: HIDDEN },
      pin: HIDDEN,
      isAdult: HIDDEN,
    })
  })

  it('hides any field that it has never heard of, wherever it stands', () => {
    const name = fc.stringMatching(/^x[a-zA-Z]{1,12}$/)
    const path = fc.array(fc.constantFrom('output', 'error', 'profile', 'session', 'token', 'value'), { maxLength: 4 })
    const secret = fc.constantFrom('s3cr3t', 73_737_373, ['s3cr3t'], { providerId: 's3cr3t' })
    const property = fc.property(path, name, secret, (keys, key, value) => {
      const fields = keys.reduce((inner, outer) => ({ [outer]: inner }), { [key]: value })
      expect(JSON.stringify(recorded(fields))).not.toMatch(/s3cr3t|73737373/)
    })
    fc.assert(property, { seed: 1, numRuns: 100 })
  })

  it("hides an answer about the viewer's metadata", () => {
    expect(recorded({ output: { value: { type: 'adult' }, encrypted: false } })).toEqual({ output: HIDDEN })
  })

  it('leaves out the ports, and counts a long list rather than copying it', () => {
    const providers = Array.from({ length: 10_000 }, (_, index) => ({ id: `p${index}`, displayName: 'Cable' }))
    expect(recorded({ input: { ports: { requestorId: 'APP' }, providers } })).toEqual({
      input: { providers: ['p0', 'p1', 'p2', 'p3', 'p4', '… 9995 more'] },
    })
  })

  it('survives a cycle and a getter that throws', () => {
    const output = {}
    output.output = output
    expect(JSON.stringify(recorded({ output }))).toContain(HIDDEN)
    const error = Object.defineProperty({}, 'code', { enumerable: true, get: () => JSON.parse('{') })
    expect(recorded({ error })).toBe(HIDDEN)
  })

  it('takes the query off a link inside a resource', () => {
    expect(recorded({ resource: '<link>https://cdn.test/a?sig=1</link>' }).resource).toBe(
      `<link>https://cdn.test/a?${HIDDEN}</link>`,
    )
  })
})

describe('what a trace keeps of URLs', () => {
  it.each([
    ['https://pass.test/api/v2/APP/profiles/code/8ER640M', 'https://pass.test/api/v2/APP/profiles/code/#'],
    ['https://pass.test/api/v2/APP/sessions/8ER640M/', 'https://pass.test/api/v2/APP/sessions/#'],
    ['/api/v2/authenticate/APP/8ER640M', '/api/v2/authenticate/APP/#'],
    ['/api/v2/authenticate/profiles/8ER640M', '/api/v2/authenticate/profiles/#'],
    ['/api/v2/APP/sessions/sso/Apple', '/api/v2/APP/sessions/sso/Apple'],
    ['/api/v2/APP/logout/Cable?redirectUrl=x', '/api/v2/APP/logout/Cable?#'],
    ['https://me:pw@proxy.test/k3y/api/v2/APP/profiles/Cable', 'https://proxy.test/#/api/v2/APP/profiles/Cable'],
    ['https://pass.test/api/v3/APP/8ER640M', 'https://pass.test/#'],
    ['adobepass://ios.app#code=8ER640M', 'adobepass://ios.app##'],
    ['8ER640M', '/#'],
  ])('%s', async (url, kept) => {
    const { recorder, last } = record()
    await exchange(recorder, { url })
    const expected = kept.replace(/#(?!#)/g, HIDDEN)
    expect([last().url, recorded({ url }).url]).toEqual([expected, expected])
  })
})

it('takes secrets out of the messages that quote them', async () => {
  const { recorder, actor, last } = record()
  await exchange(recorder, { headers: { Authorization: 'Bearer t0k3n' }, body: 'client_secret=hush%2B1' })
  await exchange(recorder, {}, { code: '8ER640M', profiles: { Cable: { attributes: { name: { value: 'Robin' } } } } })
  const message = 'Robin: 8er640m, t0k3n and hush+1 failed at https://pass.test/api/v2/APP/sessions/NEW1234.'
  actor.send({ type: 'debug.note', error: { code: 'http_error', message, details: `id ${'a1'.repeat(16)}` } })
  expect(last().data.error).toEqual({
    code: 'http_error',
    message: '#: #, # and # failed at https://pass.test/api/v2/APP/sessions/#.'.replaceAll('#', HIDDEN),
    details: `id ${HIDDEN}`,
  })
  expect(recorder.exportTrace()).not.toMatch(/Robin|8ER640M|t0k3n|hush/i)
})
