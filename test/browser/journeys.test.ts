import { createJourney, type Step } from 'tve-enabler/testing'
import { beforeAll, describe, expect, it } from 'vitest'
import { EXAMPLES } from '../../docs/examples/common/vite.ts'
import { PATIENCE_MS, useChromium } from './chromium.ts'
import { buildExamples } from './examples/build.ts'
import { exampleDriver } from './examples/driver.ts'
import { serveFiles, type Site } from './site.ts'

/** Each of these waits out retries or a deadline. Taking each transition with them is over five times the work. */
const SLOW_STEPS: Step[] = ['goOffline', 'failLogin', 'codeExpires', 'signInExpires']

const newProfile = useChromium()
let site: Site
beforeAll(async () => {
  site = await serveFiles(await buildExamples())
  return site.close
})

describe.each(EXAMPLES)('the %s example', (name) => {
  describe.each(['redirect', 'second-screen'] as const)('in the %s flow', (flow) => {
    function serveApp(settings: object) {
      site.files['/settings.js'] = `var settings = ${JSON.stringify(settings)}`
      return `${site.origin}/${name}/`
    }
    const driver = exampleDriver(flow, () => newProfile({ viewport: { width: 360, height: 640 } }), serveApp)
    // A replay would wait out the patience again, so a failure is reported as it was found.
    const options = { flow, driver, serve: true, patienceMs: PATIENCE_MS, maxReplays: 0 }
    const whole = createJourney(options)
    const quick = createJourney({ ...options, skip: SLOW_STEPS })
    const plans = process.env.EVERY_TRANSITION
      ? whole.everyTransition()
      : [
          ...quick.everyTransition(),
          ...whole.shortestPaths().filter(({ steps }) => steps.some((step) => SLOW_STEPS.includes(step))),
        ]

    for (const plan of plans) it(plan.title, plan.run)

    it('has a check for each screen and outcome', () => {
      expect(whole.coverage().unchecked).toEqual([])
    })
  })
})
