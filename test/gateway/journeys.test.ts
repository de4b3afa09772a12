import { createGateway, memoryGatewayStore } from 'tve-enabler/gateway'
import { connectAccessEnabler } from 'tve-enabler/remote'
import { describe, expect, it } from 'vitest'
import { APPS, headlessJourney } from '../testing/headless.ts'
import { GATEWAY_URL, HOME } from './world.ts'

/** Each launch of the app meets two new instances, so nothing but the store and the device's secret outlasts it. */
function throughGateway() {
  let store
  return (options, { isFirst, requestorId }) => {
    const { baseUrl, softwareStatement, domainName, redirectUrl, clock } = options
    if (isFirst) store = memoryGatewayStore({ clock })
    const settings = { baseUrl, softwareStatement, domainName, clock, store, http: options.http }
    const instances = [1, 2].map(() =>
      createGateway({ ...settings, requestorIds: [requestorId], redirectUrls: [redirectUrl] }),
    )
    let turn = 0
    async function http({ url, ...request }) {
      const response = await instances[turn++ % 2].fetch(new Request(url, request), HOME)
      return { status: response.status, headers: {}, body: await response.text() }
    }
    return connectAccessEnabler({ ...options, gatewayUrl: GATEWAY_URL, http })
  }
}

const servedApps = Object.entries(APPS).filter(([, { parts }]) => !parts?.includes('appleSso'))

describe.each(servedApps)('the remote client in %s, with two instances in turn', (_, app) => {
  const journey = headlessJourney({ ...app, create: throughGateway() })

  for (const plan of [...journey.everyTransition(), ...journey.randomWalks({ count: 2 })]) it(plan.title, plan.run)

  it('has by now taken each transition of the model', () => {
    expect(journey.coverage()).toMatchObject({ screens: { missed: [] }, transitions: { missed: [] }, unchecked: [] })
  })
})
