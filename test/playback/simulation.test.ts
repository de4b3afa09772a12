import { expect, it } from 'vitest'
import { trySeed } from '../simulation/search.ts'
import { RULES } from './simulation/rules.ts'
import { PLAYBACK, simulate } from './simulation/simulate.ts'

it('breaks no rule of watching in 60 random histories, which check each rule', async () => {
  const tally = {}
  for (let seed = 1; seed <= 60; seed++) expect(await trySeed(seed, { tally }, PLAYBACK)).toBeUndefined()
  expect(Object.keys(tally).sort()).toEqual(Object.keys(RULES).sort())
})

it('keeps the pause that a 429 asks for, when the search that met it had been given up', async () => {
  const steps = [
    ['play', 0, 'movies'],
    ['watchElsewhere', true],
    ['fault', 'endStream', { drop: 'response' }],
    ['fault', 'runningStreams', { status: 429 }],
    ['play', 0, 'news'],
  ]
  expect(await simulate({ setup: { apps: [{}], monitoring: 'on', startsSignedIn: true }, steps })).toBeUndefined()
})
