import fc from 'fast-check'
import { beforeAll, describe, expect, it } from 'vitest'
import { bundleAsEs5 } from '../../scripts/build-remote-script.ts'
import { bundleScriptTag } from '../../scripts/build-script-tags.ts'
import { BACK_TO_CHROMIUM_53 } from './chromium-53.ts'
import { createRealm } from './realm.ts'

let polyfills: string
beforeAll(async () => void (polyfills = await bundleScriptTag('tve-enabler-polyfills.min.js')))

const oldEngine = (globals = {}) => createRealm(globals, BACK_TO_CHROMIUM_53, polyfills)
const currentEngine = () => createRealm({ AbortController })

describe('the polyfills', () => {
  it('replace nothing that the engine has', () => {
    const run = currentEngine()
    const members = '[AbortController, Object.values, Object.fromEntries, [].flat, Promise.prototype.finally]'
    const before = run(members)
    run(polyfills)
    run(members).forEach((member, index) => expect(member).toBe(before[index]))
  })

  it('stay out of for-in loops', () => {
    expect(oldEngine()('var keys = []; for (var key in [7]) keys.push(key); keys.join()')).toBe('0')
  })

  it('give what the real functions give, for any data', () => {
    const results = `(text, depth) => {
      const [array, object] = JSON.parse(text)
      const holed = [array, , [, array]]
      return JSON.stringify([
        holed.flat(), holed.flat(depth), holed.flatMap(function (item, index) { return [item, index, this.n] }, { n: 1 }),
        Object.values(object), Object.entries(object), Object.getOwnPropertyDescriptors(object),
        Object.fromEntries(new Map(Object.entries(object))),
      ])
    }`
    const [polyfilled, real] = [oldEngine()(results), currentEngine()(results)]
    const key = fc.oneof(fc.constantFrom('__proto__', 'constructor', '1'), fc.string())
    const data = fc.tuple(fc.array(fc.jsonValue({ depthSize: 'large' })), fc.dictionary(key, fc.jsonValue()))
    fc.assert(
      fc.property(data, fc.constantFrom(-1, 0, 0.5, 1, 2, Infinity), (value, depth) => {
        expect(polyfilled(JSON.stringify(value), depth)).toBe(real(JSON.stringify(value), depth))
      }),
      { seed: 53 },
    )
  })

  it.each([
    ['Promise.resolve(1).finally(() => 2)', 'value 1'],
    ['Promise.reject(1).finally(() => 2)', 'error 1'],
    ['Promise.resolve(1).finally(() => { throw 2 })', 'error 2'],
    ['Promise.reject(1).finally(() => Promise.reject(2))', 'error 2'],
    ['Promise.resolve(1).finally()', 'value 1'],
  ])('settle %s with %s', async (promise, outcome) => {
    const script = `${promise}.then((value) => 'value ' + value, (error) => 'error ' + error)`
    expect([await oldEngine()(script), await currentEngine()(script)]).toEqual([outcome, outcome])
  })

  it('abort as the real AbortController does', () => {
    const script = `
      const log = [], controller = new AbortController(), { signal } = controller
      const twice = (event) => log.push(event.type, event.target === signal), removed = () => log.push('removed')
      signal.onabort = () => log.push('onabort')
      for (const listener of [twice, twice, removed, { handleEvent: () => log.push('object') }]) {
        signal.addEventListener('abort', listener)
      }
      signal.removeEventListener('abort', removed)
      log.push(signal.aborted, signal.throwIfAborted())
      controller.abort()
      controller.abort('again')
      try { signal.throwIfAborted() } catch (error) { log.push(signal.aborted, error.name) }
      log.join()`
    expect(oldEngine()(script)).toBe(currentEngine()(script))
  })

  it('report an abort listener that throws, and still call the next', () => {
    const later: (() => void)[] = []
    const heard = oldEngine({ setTimeout: (run) => later.push(run) })(`
      var heard = false, controller = new AbortController()
      controller.signal.addEventListener('abort', () => { throw Error('from a listener') })
      controller.signal.addEventListener('abort', () => (heard = true))
      controller.abort()
      heard`)
    expect(heard).toBe(true)
    expect(later[0]).toThrow('from a listener')
  })
})

describe('an ES5 script', () => {
  let script: string
  const contents = "export { EntitlementError } from './machines/domain/errors.ts'"
  beforeAll(async () => void (script = await bundleAsEs5(contents, 'api')))

  it.each([
    "Object.assign({ a: 1, b: 1 }, null, { b: 2 }, undefined, 'xy', 7)",
    'Object.assign({}, Object.create({ inherited: 1 }, { hidden: { value: 1 } }))',
    "Object.assign({}, { [Symbol.for('key')]: 1 })[Symbol.for('key')]",
    'Object.assign({ set a(value) { this.b = value } }, { get a() { return 1 } })',
    'Object.assign(null, {})',
    'Object.assign(Object.freeze({ a: 1 }), { a: 2 })',
  ])('brings an Object.assign that gives what the real one gives for %s', (call) => {
    const outcome = `try { JSON.stringify(${call}) } catch (error) { error.name }`
    expect(createRealm({}, 'delete Object.assign', script)(outcome)).toBe(createRealm({})(outcome))
  })
})
