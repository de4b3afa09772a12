import { literal, startEngine } from './engine.ts'

const LONGEST_WAIT_MS = 120_000

/**
 * Does for docs/examples/native/bridge.js what a native app would: it sends the requests, keeps the items and runs the
 * timers. The engine and the host take turns, on a virtual clock.
 */
export async function launchApp({ command, scripts, options, http, clock, items }) {
  const engine = await startEngine(command)
  const toSend = []
  const cancels = new Map()
  const results = new Map()
  const app = { engine, snapshot: undefined, aborted: [], call, until, resultOf, kill }
  let lastCall = 0

  const answer = (id, fields) => cancels.delete(id) && toSend.push({ type: 'answer', id, ...fields })
  const answerNow = (id, value) => toSend.push({ type: 'answer', id, value })
  const handlers = {
    http({ id, method, url, headers, body }) {
      const controller = new AbortController()
      cancels.set(id, () => (app.aborted.push(url), controller.abort()))
      http({ method, url, headers, body, signal: controller.signal }).then(
        (value) => answer(id, { value }),
        (error) => answer(id, { error: error.message }),
      )
    },
    timer({ id, ms }) {
      const timer = clock.setTimeout(() => answer(id), ms)
      cancels.set(id, () => clock.clearTimeout(timer))
    },
    cancel({ id }) {
      cancels.get(id)?.()
      cancels.delete(id)
    },
    getItem: ({ id, key }) => answerNow(id, items.get(key)),
    setItem: ({ id, key, value }) => (items.set(key, value), answerNow(id)),
    removeItem: ({ id, key }) => (items.delete(key), answerNow(id)),
    snapshot: ({ snapshot }) => (app.snapshot = snapshot),
    result: ({ id, value, error }) => results.set(id, { value, error }),
  }

  async function settle() {
    for (await clock.advance(0); toSend.length; await clock.advance(0)) {
      const script = `hostTime = ${clock.now()}; receiveFromHost(${literal(JSON.stringify(toSend.shift()))})`
      for (const message of await engine.evaluate(script)) handlers[message.type](message)
    }
  }

  /** Moves the time on, from timer to timer, until the condition holds. */
  async function until(holds) {
    const limit = clock.now() + LONGEST_WAIT_MS
    for (await settle(); !holds(); await settle()) {
      const wait = clock.nextTimerIn() ?? Infinity
      if (clock.now() + wait > limit) throw new Error(`Not so: ${holds}. The app shows ${JSON.stringify(app.snapshot)}`)
      await clock.advance(wait)
    }
  }

  /** Calls a method of the client, and returns the id to give to `resultOf`. */
  function call(method, ...args) {
    toSend.push({ type: 'call', id: ++lastCall, method, args })
    return lastCall
  }

  async function resultOf(id) {
    await until(() => results.has(id))
    const { value, error } = results.get(id)
    if (error) throw Object.assign(new Error(), error)
    return value
  }

  function kill() {
    engine.stop()
    for (const id of [...cancels.keys()]) handlers.cancel({ id })
  }

  await engine.evaluate(`var hostTime = ${clock.now()}; Date.now = function () { return hostTime }`)
  for (const script of scripts) await engine.evaluate(script)
  toSend.push({ type: 'start', options })
  await settle()
  return app
}
