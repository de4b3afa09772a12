import { setImmediate as nextTurn } from 'node:timers/promises'
import { createJourney, JourneyFailure } from 'tve-enabler/testing'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { deferred } from '../support/deferred.ts'
import { UNHURRIED } from './failing.ts'
import { headlessDriver } from './headless.ts'

const sound = headlessDriver()
const STEPS = ['launch', 'signIn', 'pickProvider', 'logIn']

/** A journey that logs each call of its driver. The call named `stuckAt` waits for `release`, in the first run only. */
function stuckJourney(stuckAt, options) {
  const [reached, gate] = [deferred(), deferred()]
  const calls = []
  const logged = (name, run) => async (argument) => {
    const isStuck = name === stuckAt && !calls.includes(name)
    calls.push(name)
    if (isStuck) {
      reached.resolve()
      await gate.promise
      calls.push(`${name} ended`)
    }
    return run(argument)
  }
  const driver = {
    launch: logged('launch', sound.launch),
    close: logged('close', sound.close),
    do: { signIn: logged('signIn', sound.do.signIn), pickProvider: logged('pickProvider', sound.do.pickProvider) },
    see: { picker: logged('see.picker', () => true) },
  }
  const journey = createJourney({ driver, traceDir: false, ...options })
  return {
    plan: journey.plan(...STEPS),
    next: journey.plan('launch'),
    calls,
    reached: reached.promise,
    release: gate.resolve,
  }
}

describe('a run that Vitest has timed out', () => {
  const { plan, next, calls, release } = stuckJourney('signIn')

  it.fails('fails its own test', plan.run, 200)

  it('has been closed, and does not touch the app during the next test', async () => {
    const before = [...calls]
    release()
    await next.run()
    const since = calls.slice(before.length).filter((call) => call !== 'signIn ended')
    expect(since).toEqual(['launch', 'close'])
    expect(before.filter((call) => call === 'close')).toHaveLength(before.filter((call) => call === 'launch').length)
  })
})

describe('an abandoned run', () => {
  it('rejects and closes its app as soon as its signal aborts', async () => {
    const { plan, calls, reached, release } = stuckJourney('signIn')
    const controller = new AbortController()
    const run = plan.run({ signal: controller.signal })
    await reached
    controller.abort()
    await expect(run).rejects.toThrow('This run was stopped, because its signal was aborted.')
    await nextTurn()
    expect(calls).toEqual(['launch', 'signIn', 'close'])
    release()
  })

  it('starts no app if its signal was aborted already', async () => {
    const { plan, calls } = stuckJourney()
    await expect(plan.run({ signal: AbortSignal.abort() })).rejects.toThrow('This run was stopped')
    expect(calls).toEqual([])
  })

  it.each([
    ['signIn', ['launch', 'signIn', 'close', 'signIn ended', 'launch', 'close']],
    ['see.picker', ['launch', 'signIn', 'see.picker', 'close', 'see.picker ended', 'launch', 'close']],
    ['launch', ['launch', 'launch ended', 'close', 'launch', 'close']],
  ])('with no signal, stuck in %s, is ended before the next run launches', async (stuckAt, order) => {
    const { plan, next, calls, reached, release } = stuckJourney(stuckAt)
    const abandoned = plan.run()
    await reached
    await nextTurn()
    const run = next.run()
    await nextTurn()
    release()
    await run
    expect(calls).toEqual(order)
    await expect(abandoned).rejects.toThrow('another began while it was under way')
  })

  it('leaves the page alone once its time is up and Jest has gone on to a test of another kind', async () => {
    const state = { currentTestName: 'a plan' }
    vi.stubGlobal('expect', { getState: () => state })
    onTestFinished(() => vi.unstubAllGlobals())
    const { plan, next, calls, reached, release } = stuckJourney('signIn', { timeoutMs: 1 })
    const abandoned = plan.run()
    await reached
    await new Promise((resolve) => setTimeout(resolve, 2))
    state.currentTestName = 'a test by hand'
    release()
    await expect(abandoned).rejects.toThrow('the runner had gone on to another test')
    expect(calls).toEqual(['launch', 'signIn', 'signIn ended'])
    await next.run()
    expect(calls.slice(3)).toEqual(['close', 'launch', 'close'])
  })
})

describe('runs that overlap on purpose', () => {
  it('all finish when they start together, as does one that joins them', async () => {
    const { plan, next, reached, release } = stuckJourney('signIn')
    const together = [plan.run(), next.run()]
    await reached
    await together[1]
    await next.run()
    release()
    await expect(together[0]).resolves.toBeUndefined()
  })

  it('all finish when each has a signal', async () => {
    const { plan, next, reached, release } = stuckJourney('signIn')
    const first = plan.run({ signal: new AbortController().signal })
    await reached
    await nextTurn()
    await next.run({ signal: new AbortController().signal })
    release()
    await expect(first).resolves.toBeUndefined()
  })
})

describe('a failure whose shortening would outlast the test', () => {
  const LONG = ['launch', 'restart', 'restart', 'signIn']

  /** The picker never shows, and each replay hangs until the test has ended. */
  function slowToShorten(options) {
    const gate = deferred()
    onTestFinished(gate.resolve)
    let runs = 0
    async function launch(start) {
      if (start.isFirst && ++runs > 1) await gate.promise
      return sound.launch(start)
    }
    const driver = { ...sound, launch, see: { picker: () => false } }
    return createJourney({ driver, traceDir: false, patienceMs: 0, ...options }).plan(...LONG)
  }

  it.each([
    ['timeoutMs', { timeoutMs: 300 }, undefined],
    ["Vitest's limit", {}, { task: { timeout: 300 } }],
  ])('is reported as it was found, within %s', async (_, options, context) => {
    const failure = await slowToShorten(options)
      .run(context)
      .catch((error) => error)
    expect(failure).toBeInstanceOf(JourneyFailure)
    expect(failure.steps).toEqual(LONG)
    expect(failure.message).toContain('The shortest journey found to fail')
  })

  it('is reported before the patience has run out, if the limit comes first', async () => {
    const run = slowToShorten({ patienceMs: 600_000, timeoutMs: 200 }).run()
    await expect(run).rejects.toThrow(/^The step "signIn" failed. see.picker returned false.\nThe test's time ran out/)
  })
})

it('does not take a shorter journey that is only slow for one that fails', async () => {
  // With no restart the picker shows at the tenth look, which is later than a replay waits at first.
  let [looks, hasRestarted] = [0, false]
  function launch(start) {
    ;[looks, hasRestarted] = [0, !start.isFirst]
    return sound.launch(start)
  }
  const picker = () => !hasRestarted && ++looks >= 10
  const journey = createJourney({ ...UNHURRIED, patienceMs: 1000, driver: { ...sound, launch, see: { picker } } })
  const failure = await journey
    .plan('launch', 'restart', 'signIn')
    .run()
    .catch((error) => error)
  expect(failure.steps).toEqual(['launch', 'restart', 'signIn'])
})

it('shows a runner no parameter, which Jest would take for a callback', () => {
  expect(stuckJourney().plan.run).toHaveLength(0)
})
