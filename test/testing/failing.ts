import { createJourney } from 'tve-enabler/testing'

/** Options under which a failure and its shortening do not depend on the machine's speed, and save no file. */
export const UNHURRIED = { patienceMs: 0, timeoutMs: Infinity, traceDir: false }

export async function firstFailure(plans) {
  for (const plan of plans) {
    const failure = await plan.run().catch((error) => error)
    if (failure) return failure
  }
  throw new Error('Each plan passed.')
}

/** The trace of these steps, which is that of a failure at their end. */
export async function recordSteps(text, options) {
  const steps = text.split(' ')
  let left = steps.length - steps.indexOf('launch')
  const driver = { ...options.driver, always: () => --left > 0 }
  const failure = await firstFailure([
    createJourney({ ...options, ...UNHURRIED, maxReplays: 0, driver }).plan(...steps),
  ])
  if (left) throw failure
  return failure.trace
}
