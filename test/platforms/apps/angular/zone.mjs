// Prints whether Angular's zone has a timer pending once the viewer is signed in: by default, and with the manual's clock.
import 'zone.js/node'
import { NgZone } from '@angular/core'
import { createSandbox } from 'tve-enabler/sandbox'
// A native `await` leaves the zone, so Angular's compiler lowers each one. This build has them lowered too.
import { createAccessEnabler } from '../node_modules/tve-enabler/dist/legacy/index.js'

const clockOutside = (zone) => ({
  now: () => Date.now(),
  setTimeout: (run, ms) => zone.runOutsideAngular(() => setTimeout(run, ms)),
  clearTimeout: (id) => clearTimeout(id),
})

async function hasPendingTimer(makeClock) {
  const zone = new NgZone({})
  const sandbox = createSandbox({ keyBits: 512 })
  const { baseUrl, softwareStatement, http } = sandbox
  const options = { baseUrl, softwareStatement, http, domainName: 'example.tv', clock: makeClock?.(zone) }
  const tv = createAccessEnabler(options)
  await zone.run(() => tv.setRequestor('EXAMPLE'))
  const unsubscribe = tv.subscribe(({ status, url }) => {
    if (status === 'choosingProvider') zone.run(() => tv.setSelectedProvider('cablevue'))
    if (status === 'navigating') zone.run(() => tv.handleExternalURL(sandbox.login(url)))
  })
  await zone.run(() => tv.getAuthentication())
  unsubscribe()
  await new Promise(setImmediate)
  const { hasPendingMacrotasks } = zone
  tv.stop()
  return hasPendingMacrotasks
}

console.log(JSON.stringify({ byDefault: await hasPendingTimer(), withClock: await hasPendingTimer(clockOutside) }))
