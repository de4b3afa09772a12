import { asSeenBy, emptyTally } from '../../simulation/tally.ts'
import { historyOf } from './histories.ts'
import { HONEST } from './honest.ts'
import { RUDE } from './rude.ts'
import { RULES } from './rules.ts'
import { createWorld } from './world.ts'

const LONGEST_HISTORY_MS = 20 * 60_000

/** The gateway spreads its waits at random, and a history must go the same way each time. */
async function withFixedChance(run) {
  const { random } = Math
  let state = 1
  Math.random = () => (state = (state * 48_271) % 0x7fffffff) / 0x7fffffff
  return run().finally(() => (Math.random = random))
}

async function play({ setup, steps }, takesPart, alter) {
  const world = await createWorld(setup, alter)
  const { clock, seen } = world
  let running = 0

  async function take([name, atMs, ...values], number) {
    await world.pause(atMs)
    if (name === 'fail') return world.fail(...values)
    const [network, platform, ...rest] = values
    const device = world.addDevice(number, network, platform, name in RUDE)
    const content = await (RUDE[name] ?? HONEST[name])(device, ...rest)
    if (!device.isRude) Object.assign(device, { content, doneAt: world.now() })
  }

  for (const [number, step] of steps.entries()) {
    if (!takesPart(step[0])) continue
    running++
    void take(step, number).then(() => running--)
  }
  await clock.advance(0)
  while (running && clock.pendingTimers() && world.now() < LONGEST_HISTORY_MS) await clock.advance(clock.nextTimerIn())
  // Long enough for a caller's leaving and a lock's release, and too short for any deadline.
  await clock.advance(1500)
  return { ...seen, timersLeft: clock.pendingTimers() }
}

function describe({ requests, calls }) {
  const lines = [
    ...requests.map(({ at, device, route, endedAt, answer }) => {
      const outcome = [answer?.status, answer?.error?.code, answer?.retryAfterMs].filter(Boolean).join(' ')
      return [at, `device ${device.number} asks ${route}: ${outcome} at ${endedAt} ms`]
    }),
    ...calls.map(({ at, device, endpoint }) => [
      at,
      `  ${endpoint} leaves for device ${device.number} (${device.network})`,
    ]),
  ]
  return lines.sort(([one], [other]) => one - other).map(([at, text]) => `${String(at).padStart(7)} ms ${text}`)
}

/**
 * Runs a history twice: whole, and with only its honest devices. Resolves to the first rule that it breaks, if any.
 * `alter` changes the options of each instance.
 */
export async function simulateCrowd(history, { tally = emptyTally(), alter = (options) => options, print } = {}) {
  const seen = await withFixedChance(() => play(history, () => true, alter))
  const alone = await withFixedChance(() => play(history, (name) => name in HONEST, alter))
  if (print) print(describe(seen).join('\n'))
  tally.histories++
  let broken
  const demand = (holds, text) => void (holds || (broken ??= text()))
  const outcome = { seen, alone, tally, demand, waiverFor() {} }
  for (const rule of RULES) {
    rule(asSeenBy(rule.name, outcome))
    if (broken) return { when: `(${rule.name})`, rule: broken }
  }
}

export const CROWD = { historyOf, simulate: simulateCrowd, command: 'npm run simulate:crowd --' }
