import { once } from 'node:events'
import { connect } from 'node:net'
import { posix } from 'node:path'

// The few commands of W3C WebDriver that these tests need. Playwright drives only its own builds of Firefox and WebKit.

/** Each command's route over HTTP, and its name in Firefox's Marionette, which needs no driver program. */
const COMMANDS = {
  windows: ['GET', 'window/handles', 'GetWindowHandles'],
  newWindow: ['POST', 'window/new', 'NewWindow'],
  useWindow: ['POST', 'window', 'SwitchToWindow'],
  closeWindow: ['DELETE', 'window', 'CloseWindow'],
  useFrame: ['POST', 'frame', 'SwitchToFrame'],
  go: ['POST', 'url', 'Navigate'],
  run: ['POST', 'execute/sync', 'ExecuteScript'],
  find: ['POST', 'element', 'FindElement'],
  quit: ['DELETE', '', 'DeleteSession'],
  click: ['POST', 'element/:id/click', 'ElementClick'],
}

export type Driver = (command: keyof typeof COMMANDS, parameters?: Record<string, unknown>) => Promise<unknown>

/** No command waits for a page to load: the tests wait for what they expect of it. */
const SESSION = { pageLoadStrategy: 'none' }

export async function connectOverHttp(port: number, capabilities: object): Promise<Driver> {
  async function request(method: string, path: string, body: object) {
    const init = { method, body: method === 'POST' ? JSON.stringify(body) : undefined }
    const { value } = await (await fetch(`http://127.0.0.1:${port}/${path}`, init)).json()
    if (value?.error) throw new Error(`${value.error}: ${value.message}`)
    return value
  }
  const alwaysMatch = { ...SESSION, ...capabilities }
  const { sessionId } = await request('POST', 'session', { capabilities: { alwaysMatch } })
  return (command, parameters = {}) => {
    const [method, route] = COMMANDS[command]
    return request(method, posix.join('session', sessionId, route.replace(':id', String(parameters.id))), parameters)
  }
}

/** Marionette sends `length:JSON`: first a greeting, then `[1, id, error, result]` for each command. */
export async function connectToMarionette(port: number): Promise<Driver> {
  const socket = connect(port, '127.0.0.1')
  await once(socket, 'connect')
  const waiting = new Map()
  let received = Buffer.alloc(0)
  let lastId = 0
  socket.on('data', (chunk) => {
    received = Buffer.concat([received, chunk])
    for (let colon; (colon = received.indexOf(':')) > 0;) {
      const end = colon + 1 + Number(received.subarray(0, colon))
      if (received.length < end) return
      const message = JSON.parse(String(received.subarray(colon + 1, end)))
      received = received.subarray(end)
      waiting.get(message[1])?.(message[2], message[3])
    }
  })
  const failAll = () => waiting.forEach((settle) => settle({ error: 'closed', message: 'Firefox has gone.' }))
  socket.on('error', failAll).on('close', failAll)

  const request = (name: string, parameters: object) =>
    new Promise((resolve, reject) => {
      waiting.set(++lastId, (error, result) =>
        error
          ? reject(new Error(`${error.error}: ${error.message}`))
          : resolve(result && 'value' in result ? result.value : result),
      )
      const text = JSON.stringify([0, lastId, `WebDriver:${name}`, parameters])
      socket.write(`${Buffer.byteLength(text)}:${text}`)
    })
  await request('NewSession', SESSION)
  return (command, parameters = {}) => request(COMMANDS[command][2], parameters)
}
