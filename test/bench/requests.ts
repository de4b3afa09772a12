import * as library from '../../dist/index.js'
import { createSandbox } from '../../dist/sandbox.js'
import { countRequests, REQUEST_FLOOR } from './journey.ts'

export async function requests() {
  const counts = Object.values(await countRequests(library, createSandbox())).join(', ')
  const floor = Object.values(REQUEST_FLOOR).join(', ')
  const figure = 'Requests: first launch, to first play, relaunch, next play'
  return [{ figure, measured: counts, baseline: `${floor}, the protocol's floor` }]
}
