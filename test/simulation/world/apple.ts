import { SECOND } from '../history.ts'

const signedInWith = (providerId) => ({ access: 'granted', providerId: `apple-${providerId}` })

const STATUSES = {
  cablevue: signedInWith('cablevue'),
  /** Signed in with a provider whose single sign-on is switched off. */
  skyband: signedInWith('skyband'),
  expired: { ...signedInWith('cablevue'), expiresAt: 1 },
  unsupported: { access: 'granted', unsupportedProviderId: 'apple-skyband' },
  denied: { access: 'denied' },
  slow: signedInWith('cablevue'),
  givesNoSaml: signedInWith('cablevue'),
  broken: undefined,
}

export const APPLE_STATES = Object.keys(STATUSES)

/** A native bridge that answers by `world.apple`. Its errors quote a secret, as careless ones do. */
export function createBridge(world, secret) {
  return {
    async getStatus() {
      if (world.apple === 'slow') await world.pause(5 * SECOND)
      if (world.apple === 'broken') throw new Error(`The framework refused ${secret}.`)
      return STATUSES[world.apple]
    },
    async getSamlResponse({ request }) {
      if (world.apple === 'givesNoSaml') throw new Error(`The framework refused ${secret}.`)
      const response = world.sandbox.appleResponse(request)
      world.emit('secret', response)
      world.emit('secret', btoa(response))
      return response
    },
  }
}
