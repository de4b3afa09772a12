// @vitest-environment happy-dom
import { memoryStorage } from 'tve-enabler'
import { describe, expect, it } from 'vitest'
import { HOUR, NOT_SIGNED_IN, openOtherTab, openTab, PAGE_URL, SDK, statuses, WITH_AND_WITHOUT } from './legacy-page.ts'

const parse = (config) => (typeof config === 'string' ? new DOMParser().parseFromString(config, 'text/xml') : config)
const textsIn = (tab, selector) =>
  Array.from(parse(tab.heard('setConfig')[0][0]).querySelectorAll(selector), (node) => node.textContent)
const domains = (tab) => textsIn(tab, 'requestor > domains > domain')

describe('a page that reads the configuration', () => {
  const requestors = [{ id: 'EXAMPLE', name: 'Example & <Co>', domains: ['example.tv', 'other.example'] }]

  it.each([
    [{}, 'object'],
    [SDK, 'string'],
    [{ sdk: '3.5.0' }, 'string'],
    [{ sdk: 2, configAs: 'document' }, 'object'],
  ])('with %j gets an %s that has the providers and the domains', async (options, type) => {
    const tab = openTab({ requestors, providers: ['cablevue'] })
    await tab.start(undefined, options)
    expect(typeof tab.heard('setConfig')[0][0]).toBe(type)
    expect([domains(tab), textsIn(tab, 'requestor > name'), textsIn(tab, 'mvpd > id')]).toEqual([
      ['example.tv', 'other.example'],
      ['Example & <Co>'],
      ['cablevue'],
    ])
  })

  it('gets the domains on later page loads, which ask the service nothing', async () => {
    const tab = openTab({ requestors })
    await tab.start()
    await tab.clock.advance(48 * HOUR)
    await tab.start(undefined, { domainName: 'WWW.Example.tv' })
    expect([domains(tab), tab.requestsTo('configuration').length]).toEqual([['example.tv', 'other.example'], 1])
  })

  it('finds its own host where the providers were stored without the domains', async () => {
    const tab = openTab({ requestors })
    window.happyDOM.setURL(PAGE_URL)
    await openOtherTab(tab)
    await tab.start()
    expect([domains(tab), tab.requestsTo('configuration').length]).toEqual([['example.tv'], 1])
  })

  it('does not find a host that Adobe lacks, and is not barred for good by that list', async () => {
    const tab = openTab({ requestors })
    const listed = async () => {
      await tab.start(undefined, { domainName: 'notexample.tv' })
      return domains(tab).includes('notexample.tv')
    }
    expect([await listed(), await listed()]).toEqual([false, false])
    await tab.clock.advance(HOUR)
    expect(await listed()).toBe(true)
  })

  it('leaves localStorage alone when it has a storage of its own', async () => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, { storage: memoryStorage() })).logout()
    expect(localStorage).toHaveLength(0)
  })
})

describe('a page that calls the ready-made object', () => {
  it.each([
    [2, 'ae'],
    [3, 'accessEnabler'],
    [' v3 ', 'ae'],
  ])('with sdk %j finds %s, until the drop-in is removed', async (sdk, name) => {
    const tab = openTab()
    tab.load({ sdk, softwareStatement: `${tab.sandbox.softwareStatement}\r\n` })
    window.entitlementLoaded = () => [window[name].setRequestor('EXAMPLE'), window[name].checkAuthentication()]
    await tab.settle()
    expect([statuses(tab), window.ae === window.accessEnabler]).toEqual([[NOT_SIGNED_IN], true])
    tab.uninstall()
    expect(name in window).toBe(false)
  })

  it.each(WITH_AND_WITHOUT)('with %j keeps those names for its own use', (options) => {
    openTab().load(options)
    expect(['ae' in window, 'accessEnabler' in window]).toEqual([false, false])
  })

  it('is told which setting it lacks when it has no statement', async () => {
    const tab = openTab()
    tab.load({ sdk: 3 })
    window.ae.setRequestor('EXAMPLE')
    window.ae.checkAuthentication()
    await tab.settle()
    expect(tab.errors()[0]).toMatchObject({ errorId: 'USAGE', message: expect.stringMatching(/no softwareStatement/) })
    expect([statuses(tab), tab.sandbox.requests]).toEqual([[[0, 'Internal Error']], []])
  })

  it("uses the setting in place of an old statement in the page's code", async () => {
    const tab = openTab()
    tab.load({ sdk: 4, softwareStatement: tab.sandbox.softwareStatement })
    new window.Adobe.AccessEnabler('made.for.the-sdk').setRequestor('EXAMPLE')
    await tab.settle()
    expect([tab.heard('setConfig').length, tab.errors()]).toEqual([1, []])
  })
})
