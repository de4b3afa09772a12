import { machines } from 'tve-enabler/machines'
import { describe, expect, it } from 'vitest'
import { playScene, SCENES } from '../playback/scenes/index.ts'
import { APPS, headlessJourney } from '../testing/headless.ts'
import { createChartCoverage } from './chart-coverage.ts'
import { playScript } from './play-script.ts'
import { ACTIVATION } from './scripts/activation.ts'
import { BOOKMARKS } from './scripts/bookmarks.ts'
import { DEAD_SESSIONS } from './scripts/dead-sessions.ts'
import { DEVICE } from './scripts/device.ts'
import { DIRECT } from './scripts/direct.ts'
import { DISAGREEMENTS } from './scripts/disagreements.ts'
import { DROP_IN } from './scripts/drop-in.ts'
import { LAUNCH } from './scripts/launch.ts'
import { LOGIN } from './scripts/login.ts'
import { PLAYS } from './scripts/plays.ts'
import { SIGNED_IN } from './scripts/signed-in.ts'

// The last test counts what the others took, so they share this file.
const { inspect, missed, report } = createChartCoverage(machines)

describe('generated journeys', () => {
  for (const [name, app] of Object.entries(APPS)) {
    it(`take ${name} through each transition of the viewer's model`, async () => {
      const journey = headlessJourney({ ...app, inspect })
      for (const plan of journey.everyTransition()) await plan.run()
      expect(journey.coverage().transitions.missed).toEqual([])
    })
  }
})

for (const [topic, scripts] of Object.entries({
  launch: LAUNCH,
  login: LOGIN,
  'plays and logouts': SIGNED_IN,
  'the client and the service disagree': DISAGREEMENTS,
  'sessions that have died': DEAD_SESSIONS,
  activation: ACTIVATION,
})) {
  describe(`scripted races and faults: ${topic}`, () => {
    for (const [title, script] of Object.entries(scripts)) it(title, () => playScript(script, inspect))
  })
}

describe('what the simulation has no step for', () => {
  for (const [title, script] of Object.entries({ ...DIRECT, ...PLAYS, ...BOOKMARKS, ...DEVICE }))
    it(title, () => script(inspect))
})

describe("the drop-in's page", () => {
  for (const [title, script] of Object.entries(DROP_IN)) it(title, () => script(inspect))
})

describe.each(Object.entries(SCENES))('playback: %s', (_, scenes) => {
  for (const [title, scene] of Object.entries(scenes)) it(title, () => playScene(scene, { inspect }))
})

it('has taken each state and transition of each machine', () => {
  process.stdout.write(`\n${report()}\n`)
  expect(missed(), 'Add a script for each of these to test/coverage/scripts, or delete it from its chart').toEqual([])
})
