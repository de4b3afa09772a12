import { spawn } from 'node:child_process'
import { createInterface } from 'node:readline'
import { onTestFinished } from 'vitest'
import { inApps, inModules } from './installed.ts'

/** Each is a command that evaluates the lines of its input, and has `print`. */
export const JAVASCRIPTCORE = ['jsc', inApps('shells/jsc.js')]
export const HERMES = [inModules('hermes-engine-cli/linux64-bin/hermes')]
/** V8 5.1. Chromium 53 has 5.3. */
export const V8_OF_CHROMIUM_53 = [inApps('node-6/bin/node'), inApps('shells/node.js')]
/** V8 3.28. */
export const V8_OF_CHROMIUM_38 = [inModules('v8-of-chromium-38/bin/node'), inApps('shells/node.js')]

/** A string literal in ASCII, which each shell reads alike. */
export const literal = (text) =>
  JSON.stringify(text).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)

/** Starts an engine, whose scripts can call `postToHost(json)`. It is stopped when the test ends. */
export async function startEngine([program, ...args]) {
  const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] })
  const stop = () => void child.kill()
  onTestFinished(stop)
  await new Promise((resolve, reject) => {
    child.on('spawn', resolve)
    child.on('error', (cause) =>
      reject(new Error(`Cannot start ${program}. See docs/reference/platforms.md.`, { cause })),
    )
  })
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]()

  /** Runs a script and its promises, and resolves to the messages that they posted. */
  async function evaluate(script) {
    const report = `print('@threw ' + encodeURIComponent(error + '\\n' + error.stack))`
    child.stdin.write(`try { void (0, eval)(${literal(script)}) } catch (error) { ${report} }\nprint('@done ')\n`)
    const messages = []
    for (;;) {
      const { done, value } = await lines.next()
      if (done) throw new Error(`${program} ended.`)
      // Hermes's shell also prints prompts, and the value of each line.
      const [, kind, text] = /@(posted|threw|done) (.*)/.exec(value) ?? []
      if (kind === 'done') return messages
      if (kind === 'threw') throw new Error(decodeURIComponent(text).slice(0, 2000))
      if (kind === 'posted') messages.push(JSON.parse(decodeURIComponent(text)))
    }
  }

  await evaluate(`function postToHost(json) { print('@posted ' + encodeURIComponent(json)) }`)
  const read = async (expression) => (await evaluate(`postToHost(JSON.stringify([${expression}]))`)).at(-1)[0]
  return { evaluate, read, stop }
}
