import { memoryGatewayStore } from 'tve-enabler/gateway'
import { createVirtualClock } from 'tve-enabler/sandbox'
import { describe } from 'vitest'
import { storeContract } from './store-contract.ts'

describe('the memory store', () => {
  const clock = createVirtualClock()
  storeContract(() => memoryGatewayStore({ clock }), clock.advance)
})
