import { describe, expect, it } from 'vitest'
import { historyOf, trySeed } from './search.ts'
import { shrink } from './shrink.ts'

const HISTORIES = 500
const PER_TEST = 50

describe('random histories of calls, restarts and faults', () => {
  const firstSeeds = Array.from({ length: HISTORIES / PER_TEST }, (_, at) => at * PER_TEST + 1)

  it.each(firstSeeds)(`break no rule, in the ${PER_TEST} from seed %i`, async (first) => {
    for (let seed = first; seed < first + PER_TEST; seed++) {
      const report = await trySeed(seed)
      if (report) expect.fail(report)
    }
  })

  it('are the same for the same seed, and survive being printed', () => {
    expect(JSON.parse(JSON.stringify(historyOf(7)))).toEqual(historyOf(7))
    expect(historyOf(8)).not.toEqual(historyOf(7))
  })

  it('shrink to the steps and the settings that matter', async () => {
    const history = {
      setup: { apps: [{ apple: true, flow: 'second-screen' }, {}], storage: { locks: true }, latencyMs: 25 },
      steps: [['wait', 1], ['signIn', 0], ['tick'], ['race', ['cancel', 0], 3, ['logout', 0]], ['restart', 0]],
    }
    const logsOutOfTv = async ({ setup, steps }) => setup.apps[0].flow && /signIn.*logout/.test(JSON.stringify(steps))

    expect(await shrink(history, logsOutOfTv)).toEqual({
      setup: { apps: [{ flow: 'second-screen' }] },
      steps: [
        ['signIn', 0],
        ['logout', 0],
      ],
    })
  })
})
