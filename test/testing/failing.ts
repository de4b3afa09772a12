/** Options under which a failure and its shortening do not depend on the machine's speed, and save no file. */
export const UNHURRIED = { patienceMs: 0, timeoutMs: Infinity, traceDir: false }

export async function firstFailure(plans) {
  for (const plan of plans) {
    const failure = await plan.run().catch((error) => error)
    if (failure) return failure
  }
  throw new Error('Each plan passed.')
}
