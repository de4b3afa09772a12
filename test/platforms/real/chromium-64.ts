import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createReadStream, createWriteStream, mkdtempSync } from 'node:fs'
import { createRequire } from 'node:module'
import { createInterface } from 'node:readline'
import { pipeline } from 'node:stream/promises'
import { createBrotliDecompress } from 'node:zlib'
import { expect, onTestFinished } from 'vitest'
import { PATIENCE_MS, QUIET_NETWORK } from '../../browser/chromium.ts'
import { inApps, inModules } from './installed.ts'

const WebSocket = createRequire(inApps('package.json'))('ws')
const PROGRAM = inApps('chromium-64')

export const unpackChromium = () =>
  pipeline(
    createReadStream(inModules('chrome-aws-lambda/bin/chromium.br')),
    createBrotliDecompress(),
    createWriteStream(PROGRAM, { mode: 0o755 }),
  )

async function launch() {
  const profile = `--user-data-dir=${mkdtempSync(inApps('profile-'))}`
  const flags = ['--headless', '--no-sandbox', '--remote-debugging-port=0', profile, ...QUIET_NETWORK]
  const child = spawn(PROGRAM, [...flags, 'about:blank'], { stdio: ['ignore', 'ignore', 'pipe'] })
  const exited = once(child, 'exit')
  onTestFinished(async () => void (child.kill(), await exited))
  const said = []
  return new Promise((resolve, reject) => {
    createInterface(child.stderr).on('line', (line) => {
      const [, host] = /DevTools listening on (?:ws:\/\/)?([\d.:]+)/.exec(line) ?? []
      if (host) resolve(host)
      else said.push(line)
    })
    exited.then(() => reject(new Error(`Chromium 64 ended:\n${said.join('\n')}`)), reject)
  })
}

/** Opens a page in a fresh Chromium 64, which is too old for Playwright, and drives it by the DevTools protocol. */
export async function openPage(url) {
  const tab = await (await fetch(`http://${await launch()}/json/new`)).json()
  const socket = new WebSocket(tab.webSocketDebuggerUrl, { perMessageDeflate: false })
  await once(socket, 'open')
  const replies = []
  const uncaught = []
  socket.on('message', (data) => {
    const { id, method, params, result } = JSON.parse(data)
    if (method === 'Runtime.exceptionThrown') uncaught.push(params.exceptionDetails.exception?.description)
    replies[id - 1]?.(result)
  })
  onTestFinished(() => {
    socket.terminate()
    expect(uncaught, 'uncaught errors').toEqual([])
  })

  const send = (method, params) =>
    new Promise((resolve) => socket.send(JSON.stringify({ id: replies.push(resolve), method, params })))

  async function evaluate(expression) {
    const { result, exceptionDetails } = await send('Runtime.evaluate', {
      expression,
      returnByValue: true,
      awaitPromise: true,
    })
    if (exceptionDetails) throw new Error(`${expression}: ${result.description ?? JSON.stringify(result.value)}`)
    return result.value
  }

  /** Tries again while a page loads, and the expression throws or has another value. */
  const eventually = (expression) => expect.poll(() => evaluate(expression), { timeout: PATIENCE_MS })

  await send('Runtime.enable')
  await send('Page.navigate', { url })
  await eventually('location.href + document.readyState').toBe(`${new URL(url)}complete`)
  return { evaluate, eventually }
}
