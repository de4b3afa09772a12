import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { describe, expect, it } from 'vitest'
import { MINUTE } from './history.ts'
import { historyOf } from './search.ts'
import { shrink } from './shrink.ts'

const COMMAND = ['--import', 'tsx', fileURLToPath(new URL('run.ts', import.meta.url))]

/** `npm run simulate`, which uses two cores and is spared the test runner's slower modules. */
const runCommand = (...options) =>
  new Promise((resolve) =>
    execFile(process.execPath, [...COMMAND, ...options], (error, stdout, stderr) =>
      resolve({ exitCode: error?.code ?? 0, output: stdout + stderr }),
    ),
  )

describe('random histories of calls, restarts and faults', () => {
  it('break no rule, in 500 of them', { timeout: 30 * MINUTE }, async () => {
    const { exitCode, output } = await runCommand('--seed', '1', '--runs', '500', '--jobs', '2')

    expect(exitCode, output).toBe(0)
    expect(output).toContain('None of 500 histories broke a rule')
    expect(output, 'a rule that was never checked').not.toMatch(/^ +0\.0% +0 /m)
  })

  it('start from a random seed, which is printed', async () => {
    const runs = await Promise.all([1, 2].map(() => runCommand('--runs', '1')))
    const [first, second] = runs.map(({ output }) => /^Starting from seed (\d+)/.exec(output)[1])

    expect(first).not.toBe(second)
  })

  it('can be replayed, with all that happens and the rule that is broken', async () => {
    const history = {
      setup: { apps: [{}] },
      steps: [
        ['signIn', 0],
        ['until', 0, 'nowhere'],
      ],
    }
    const { exitCode, output } = await runCommand('--replay', JSON.stringify(history))

    expect(exitCode).toBe(1)
    expect(output).toMatch(/app 0 is signedIn cablevue[^]*broken in step 2: It never came to the state nowhere/)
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
