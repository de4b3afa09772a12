import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import { Readable } from 'node:stream'
import { createRecorder, relay } from 'tve-enabler/recorder'
import { describe, expect, it, onTestFinished } from 'vitest'
import { originOf } from '../../src/inspect/server/serve.ts'
import { jsonLines, newUser, SAVED_FORMS } from './harness.ts'

const RELEASED = readFileSync(new URL('../fixtures/trace-0.1.0.json', import.meta.url), 'utf8')
const SENTENCE = 'Waiting for a code for 21 s; the last 5 polls got HTTP 502.'
const PATIENTLY = { timeout: 50_000 }

/** The command's clock stands still until a test moves it, so that rates do not depend on the machine's speed. */
async function startInspector(...args) {
  const clock = { time: 0, now: () => clock.time, setTimeout, clearTimeout }
  const command = newUser(clock).start(['inspect', '--json', ...args])
  const { url, relayUrl, key } = JSON.parse(await command.prints(/^.*\n/))
  let sequence = 0

  async function post(body) {
    const response = await fetch(`${relayUrl}/relay`, { method: 'POST', body })
    return [response.status, await response.text()]
  }

  function send(fields = {}, givenKey = key) {
    const message = { version: 1, sender: 'a', sequence: ++sequence, isFirst: true, now: 0, dropped: 0 }
    return post(`${givenKey}\n${JSON.stringify({ ...message, remove: [], put: {}, ...fields })}`)
  }

  const read = async (path) => (await fetch(url + path)).json()
  return { ...command, url, relayUrl, key, clock, post, send, read }
}

const markAt = (id, fields = {}) => ({ [`marks/${id}`]: { kind: 'mark', id, time: 0, text: 'Hello', ...fields } })

describe('inspect with a trace', () => {
  it('serves it with its page on loopback, says where the viewer was, and ends with 0', async () => {
    const user = newUser()
    const command = user.start(['inspect', user.save('tv.json', RELEASED)])
    const url = await command.prints(/Open (\S+)\n/)
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/)
    expect(await (await fetch(url)).text()).toContain('<title>tve-enabler inspector</title>')
    expect((await (await fetch(`${url}setup`)).json()).file).toEqual({ name: 'tv.json', trace: JSON.parse(RELEASED) })
    expect(await command.interrupt()).toEqual({ code: 0, stdout: expect.stringContaining(SENTENCE), stderr: '' })
    await expect(fetch(url)).rejects.toThrow()
  })

  it.each(['a byte-order mark and CRLF', 'UTF-16LE'])('reads one with %s from standard input', async (form) => {
    const stdin = Readable.from([Buffer.from(SAVED_FORMS[form](RELEASED))])
    const command = newUser().start(['inspect', '-', '--json'], { stdin })
    expect(JSON.parse(await command.prints(/^.*\n/)).summary).toBe(SENTENCE)
  })

  it.each([
    ['is cut off', (user) => [user.save('half.json', RELEASED.slice(0, 999))], 'The trace is cut off'],
    ['is missing', () => ['absent.json'], 'there is no such file'],
    ['is too large', (user) => [user.save('big.json', Buffer.alloc(33_554_433, ' '))], 'larger than 32 MiB'],
    ['comes with a short key', () => ['--relay-key', 'short'], '12 to 64 letters'],
  ])('refuses one that %s', async (_, argsFor, cause) => {
    const user = newUser()
    const stderr = expect.stringContaining(cause)
    expect(await user.run(['inspect', ...argsFor(user)])).toEqual({ code: 2, stdout: '', stderr })
  })
})

describe('inspect with devices', () => {
  it('prints the code that joins an app, and shows the name of one that joins as text', async () => {
    const command = newUser().start(['inspect'])
    const options = await command.prints(/relay\(recorder, \{ (.*) \}\)/)
    const [url, key] = options.match(/(?<=: ')[^']+/g)
    onTestFinished(relay(createRecorder(), { url, key, name: 'Lab\x1b[2J TV' }).stop)
    expect(await command.prints(/(.*) has joined from 127\.0\.0\.1\./)).toBe('Lab\\u001b[2J TV')
  })

  it('takes a relay back after a restart with the same port and key', async () => {
    const first = await startInspector()
    const recorder = createRecorder()
    const hurried = { setTimeout: (run, ms) => setTimeout(run, ms === 10_000 ? 60_000 : 100), clearTimeout }
    onTestFinished(relay(recorder, { url: first.relayUrl, key: first.key, clock: hurried }).stop)
    recorder.mark('Before')
    await first.prints(/"device"/)
    expect(jsonLines((await first.interrupt()).stdout)[1].device.address).toBe('127.0.0.1')
    recorder.mark('Between')
    const second = await startInspector('--port', new URL(first.relayUrl).port, '--relay-key', first.key)
    const marks = async () => (await second.read('devices/1')).marks.map(({ text }) => text)
    await expect.poll(marks, PATIENTLY).toEqual(['Before', 'Between'])
  })

  it('admits no device without its key, which is new at each start', async () => {
    const [{ send, post, read, key, relayUrl }, other] = [await startInspector(), await startInspector()]
    for (const wrong of [other.key, '', key.slice(1), `${key}0`]) expect((await send({}, wrong))[0]).toBe(401)
    expect((await post(''))[0]).toBe(401)
    const refusal = await new Promise((onStatus) =>
      onTestFinished(relay(createRecorder(), { url: relayUrl, key: other.key, onStatus }).stop),
    )
    expect(refusal).toEqual({ state: 'refused', reason: expect.stringContaining('HTTP 401: The key is wrong') })
    expect(await read('devices')).toEqual([])
  })

  it('refuses a message that is damaged or too large, and keeps what it held', async () => {
    const { send, post, read, key } = await startInspector()
    await send({ put: markAt(0) })
    const held = await read('devices/1')
    const step = { kind: 'step', id: 1, time: 0, run: 0, chart: 7, event: '', transitions: [], states: [] }
    const more = (put) => send({ isFirst: false, put })
    for (const [answer, status, cause] of [
      [await post(`${key}\n{`), 400, 'not JSON'],
      [await send({ version: 2 }), 400, 'Use the same release'],
      [await send({ name: 'x'.repeat(81) }), 400, "message's name is wrong"],
      [await more({ 'elsewhere/1': {} }), 400, "message's put is wrong"],
      [await more(markAt(1, { text: 7 })), 400, 'marks.1.text should be string'],
      [await more({ 'entries/1': { ...step, status: 'active' } }), 400, 'names a chart that is not in the file'],
      [await more(markAt(1, { text: 'x'.repeat(1_048_576) })), 413, '1048576 bytes a message'],
    ]) {
      expect(answer).toEqual([status, expect.stringContaining(cause)])
    }
    expect(await read('devices/1')).toEqual(held)
  })

  it('bounds what one device and all devices can make it hold', async () => {
    const { send, read, clock } = await startInspector()
    const statuses = []
    for (let id = 0; id < 9; id++, clock.time += 1000) {
      statuses.push((await send({ isFirst: id === 0, put: markAt(id, { padding: 'x'.repeat(990_000) }) }))[0])
    }
    expect(statuses).toEqual([...Array(8).fill(200), 413])
    for (let count = 1; count <= 25; count++) await send({ name: `TV ${count}` })
    expect(await read('devices')).toHaveLength(20)
  })

  it('bounds the rate of messages, and does not count those of a stranger against a device', async () => {
    const { send, clock } = await startInspector()
    for (let count = 0; count < 120; count++) await send({}, 'not-the-key-at-all')
    let taken = 0
    while ((await send())[0] === 200 && taken < 200) taken++
    expect([taken, (await send())[0]]).toEqual([99, 429])
    clock.time += 1000
    expect((await send())[0]).toBe(200)
  })

  it('serves only the relay on the address of --host, and the page on a port of its own', async () => {
    const { url, relayUrl, send, read } = await startInspector('--host', '127.0.0.1')
    expect(url).not.toContain(relayUrl)
    await send()
    for (const path of ['/', '/setup', '/devices', '/devices/1'])
      expect((await fetch(relayUrl + path)).status).toBe(404)
    expect(await read('devices')).toHaveLength(1)
  })

  it("keeps the key and the traces from another site's page", async () => {
    const { url } = await startInspector()
    const status = await new Promise((resolve, reject) => {
      const options = { headers: { host: 'site.invalid' }, agent: false }
      request(`${url}setup`, options, (response) => resolve(response.resume().statusCode))
        .on('error', reject)
        .end()
    })
    expect(status).toBe(403)
    expect((await fetch(`${url}setup`)).headers.has('access-control-allow-origin')).toBe(false)
  })

  it('says that a port is in use', async () => {
    const { url } = await startInspector()
    const { code, stderr } = await newUser().run(['inspect', '--port', new URL(url).port])
    expect([code, stderr]).toEqual([1, expect.stringContaining('the port is in use')])
  })

  it('gives devices an address that they can call when it listens on all', () => {
    const interfaces = () => ({
      lo: [{ family: 'IPv4', internal: true, address: '127.0.0.1' }],
      wifi: [{ family: 'IPv4', internal: false, address: '192.0.2.20' }],
    })
    expect(originOf('0.0.0.0', 7357, interfaces)).toBe('http://192.0.2.20:7357')
    expect(originOf('::1', 7357, interfaces)).toBe('http://[::1]:7357')
  })
})
