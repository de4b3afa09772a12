import { expect, it } from 'vitest'
import { trySeed } from '../simulation/search.ts'
import { RULES } from './simulation/rules.ts'
import { PLAYBACK } from './simulation/simulate.ts'

it('breaks no rule of watching in 60 random histories, which check each rule', async () => {
  const tally = {}
  for (let seed = 1; seed <= 60; seed++) expect(await trySeed(seed, { tally }, PLAYBACK)).toBeUndefined()
  expect(Object.keys(tally).sort()).toEqual(Object.keys(RULES).sort())
})
