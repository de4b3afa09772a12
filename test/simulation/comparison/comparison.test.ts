import { describe, expect, it } from 'vitest'
import { trySeed } from '../search.ts'
import { compare, COMPARISON } from './compare.ts'

describe('one history, given to both clients', () => {
  it('leaves them alike after each step, in 60 random ones', async () => {
    for (let seed = 1; seed <= 60; seed++) expect(await trySeed(seed, {}, COMPARISON)).toBeUndefined()
  })

  it.each([
    ['a snapshot', ['signIn', 0], { endpoint: 'sessions' }, 'snapshot.status is "signedIn" on the device'],
    [
      'an outcome',
      ['checkAuthorization', 0, 'news'],
      { endpoint: 'authorize' },
      'checkAuthorization.state is "resolved"',
    ],
  ])('shows a difference in %s', async (_, step, aim, told) => {
    const observe = ({ label, sandbox }) => label === 'remote' && sandbox.fault({ ...aim, status: 500 })
    const { rule } = await compare({ setup: { apps: [{}] }, steps: [['signIn', 0], step] }, { observe })
    expect(rule).toContain(told)
  })
})
