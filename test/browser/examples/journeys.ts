import type { Flow } from 'tve-enabler'
import { createJourney, type JourneyPart, type Step } from 'tve-enabler/testing'
import { beforeAll, describe, expect, it } from 'vitest'
import { EXAMPLES } from '../../../docs/examples/common/vite.ts'
import { PATIENCE_MS, useChromium } from '../chromium.ts'
import { serveFiles, type Site } from '../site.ts'
import { buildExamples } from './build.ts'
import { exampleDriver } from './driver.ts'

/** Each of these waits out retries or a deadline. Taking each transition with them is over five times the work. */
const SLOW_STEPS: Step[] = ['goOffline', 'failLogin', 'codeExpires', 'signInExpires']
const PARTS: JourneyPart[] = ['playback']
const APPS = [
  ...EXAMPLES.map((name) => ({ name, client: 'the client', gateway: false })),
  { name: 'react', client: 'the remote client', gateway: true },
]
const PHONE = { viewport: { width: 360, height: 640 } }

/** The same generated tests for each example. `badDay` is one more plan, through the slow steps. */
export function testJourneys(flow: Flow, badDay: Step[]) {
  const newProfile = useChromium()
  let site: Site
  beforeAll(async () => {
    site = await serveFiles(await buildExamples())
    return site.close
  })

  describe.each(APPS)(`the $name example on $client, in the ${flow} flow`, ({ name, gateway }) => {
    function serveApp(settings: object) {
      site.files['/settings.js'] = `var settings = ${JSON.stringify(settings)}`
      return `${site.origin}/${name}/`
    }
    const driver = exampleDriver(flow, () => newProfile(PHONE), serveApp)
    // A replay would wait out the patience again, so a failure is reported as it was found.
    const options = { flow, driver, gateway, parts: PARTS, serve: true, patienceMs: PATIENCE_MS, maxReplays: 0 }
    const whole = createJourney(options)
    const chosen = process.env.EVERY_TRANSITION ? whole : createJourney({ ...options, skip: SLOW_STEPS })

    for (const plan of [...chosen.everyTransition(), whole.plan(...badDay)]) it(plan.title, plan.run)

    it('has a check for each screen and outcome', () => {
      expect(whole.coverage().unchecked).toEqual([])
    })
  })
}
