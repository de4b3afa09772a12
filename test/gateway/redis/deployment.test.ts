import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createServer as createHttpsServer } from 'node:https'
import { connect } from 'node:net'
import { join } from 'node:path'
import { Agent } from 'undici'
import { describe, expect, it, onTestFinished } from 'vitest'
import { served } from '../../cli/harness.ts'
import { scratchFolder } from '../../storage/scratch.ts'
import { post, signedInTv } from '../native-app.ts'
import { newCertificate } from './certificate.ts'
import { startInstance, storeFlags } from './instances.ts'
import { eventually, freePort, startRedis } from './servers.ts'
import { started } from './topologies.ts'

const sample = (name) => readFileSync(new URL(`../../../docs/examples/deploy/${name}`, import.meta.url), 'utf8')
const VIEWER = '127.0.0.7'

/** The sample, with nothing changed but addresses and the certificate. It gives the `fetch` of a viewer. */
async function startNginx(upstreams) {
  const [folder, port, { cert, certFile, keyFile }] = [scratchFolder(), await freePort(), newCertificate()]
  const site = sample('nginx.conf')
    .replace(/127\.0\.0\.1:808(\d)/g, (_, number) => upstreams[number - 1])
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace('/etc/ssl/tve/fullchain.pem', certFile)
    .replace('/etc/ssl/tve/privkey.pem', keyFile)
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path ${use};`)
  const all = `daemon off; master_process off; pid pid; events {} http { access_log off; ${folders.join('')}\n${site}}`
  writeFileSync(join(folder, 'nginx.conf'), all)
  const nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'], { stdio: 'inherit' })
  onTestFinished(() => void nginx.kill())
  await once(nginx, 'spawn')

  const dispatcher = new Agent({ connect: { ca: cert, servername: 'localhost' }, localAddress: VIEWER })
  const send = (path, init = {}) => fetch(`https://127.0.0.1:${port}${path}`, { ...init, dispatcher })
  await eventually('nginx', () => send('/live').catch(() => false))
  return send
}

describe('the nginx sample', () => {
  it("tells Adobe the viewer's own address over TCP and a Unix socket, and outlasts an instance", async () => {
    const [sandbox, redis] = await Promise.all([served(), started(startRedis)])
    const socket = join(scratchFolder(), 'gateway.sock')
    const onSocket = () => startInstance(sandbox, [...storeFlags(redis), '--socket', socket])
    const [first, second] = await Promise.all([
      startInstance(sandbox, [...storeFlags(redis), '--trusted-proxy', '127.0.0.1']),
      onSocket(),
    ])
    expect([second.url, statSync(socket).mode & 0o777]).toEqual([`unix:${socket}`, 0o660])
    const send = await startNginx([new URL(first.url).host, second.url])

    async function call(path, body, secret = '') {
      const headers = { Authorization: `Bearer ${secret}`, 'X-Forwarded-For': '203.0.113.9' }
      const response = await send(`/v1/${path}`, { method: 'POST', headers, body: JSON.stringify(body) })
      return { status: response.status, ...(await response.json()) }
    }
    const { secret } = await call('devices', { flow: 'second-screen' })
    const tv = (route, body = {}) => call(`requestors/EXAMPLE/${route}`, body, secret)
    sandbox.activate((await tv('login', { providerId: 'cablevue' })).snapshot.code)
    await tv('status')
    async function playsTwice() {
      for (const resource of ['news', 'weather']) {
        expect((await tv('play', { resource })).status).toBe(200)
        const { headers } = sandbox.requests.findLast(({ endpoint }) => endpoint === 'authorize')
        expect(headers['x-forwarded-for']).toBe(VIEWER)
        expect(JSON.parse(atob(headers['x-device-info'])).connectionPort).toMatch(/^\d+$/)
      }
    }
    await playsTwice()
    for (const { lines } of [first, second])
      await eventually('A play', () => lines.some(({ route }) => route === 'play'))
    expect((await tv('play', { resource: 'x'.repeat(600_000) })).error.code).toBe('invalid_argument')
    expect((await send('/metrics')).status).toBe(404)

    expect(await (await onSocket()).exited, 'a socket that is in use').toBe(2)
    await second.stop('SIGKILL')
    expect((await onSocket()).url, 'a socket that was left behind').toBe(second.url)
    expect(await first.stop('SIGTERM')).toBe(0)
    await playsTwice()
  })
})

describe('the Dockerfile and the compose file', () => {
  it('give a command that starts, passes its health check, and ends with 0', async () => {
    const [sandbox, redis, folder] = [await served(), await started(startRedis), scratchFolder()]
    const secrets = {
      statement: sandbox.softwareStatement,
      'encryption-keys': 'A'.repeat(43),
      'admin-token': 'b'.repeat(32),
    }
    for (const [name, text] of Object.entries(secrets)) writeFileSync(join(folder, name), `${text}\n`)
    const given = { TVE_DOMAIN: 'example.tv', TVE_REQUESTOR: 'EXAMPLE', TVE_REDIRECT_URL: 'https://example.tv/' }
    const env = Object.fromEntries(
      [...sample('compose.yaml').matchAll(/^ +(TVE_\w+): (.*)/gm)].map(([, name, value]) => [
        name,
        given[name] ?? value.replace('/run/secrets', folder).replace('redis://redis:6379', redis.url),
      ]),
    )
    const [healthCheck, flags] = [...sample('Dockerfile').matchAll(/CMD (\[.*)/g)].map(([, list]) => JSON.parse(list))
    const onLoopback = flags.map((word) => word.replace('0.0.0.0', '127.0.0.1').replace(/^\d+$/, '0'))
    const { adminUrl, lines, stop } = await startInstance(sandbox, onLoopback, env)

    const script = healthCheck.at(-1).replace('http://127.0.0.1:9090', adminUrl)
    expect(await once(spawn(process.execPath, ['-e', script]), 'exit')).toEqual([0, null])
    await eventually('The check', () => lines.some(({ check }) => check === 'requestor'))
    const passed = lines.filter(({ outcome }) => outcome === 'ok').map(({ check }) => check)
    expect([passed, await stop('SIGTERM')]).toEqual([['store', 'encryption', 'requestor'], 0])
  })
})

describe('on SIGTERM an instance ends with 0', () => {
  it('although a request hangs at Adobe, an upload never ends, and Redis is frozen', async () => {
    const [sandbox, redis] = await Promise.all([served(), started(startRedis)])
    const { url, stop } = await startInstance(sandbox, [...storeFlags(redis), '--shutdown-ms', '1000'])
    const tv = await signedInTv(url, sandbox)
    sandbox.fault({ endpoint: 'authorize', hang: true, times: Infinity })
    const play = tv('play', { resource: 'news' }).catch(() => 'cut off')
    const upload = connect(new URL(url).port, '127.0.0.1').on('error', () => {})
    upload.write('POST /v1/devices HTTP/1.1\r\nHost: gateway\r\nContent-Length: 99\r\n\r\n{')
    await eventually('The play', () => sandbox.requests.some(({ endpoint }) => endpoint === 'authorize'))
    redis.freeze()
    expect([await stop('SIGTERM'), await play]).toEqual([0, 'cut off'])
  })
})

describe('servers that reach the internet only through HTTPS_PROXY', () => {
  it('pass their check and serve a device', async () => {
    const { cert, key, certFile } = newCertificate('service.invalid')
    const sandbox = await served()
    const service = createHttpsServer({ cert, key }, async (request, response) => {
      const [{ method, url, headers }, body] = [request, (await request.toArray()).join('')]
      const answer = await sandbox.http({ method, url: sandbox.baseUrl + url, headers, body })
      response.writeHead(answer.status, answer.headers).end(answer.body)
    })
    const tunnels = new Set()
    const proxy = createServer().on('connect', ({ url }, socket) => {
      tunnels.add(url)
      socket.write('HTTP/1.1 200 OK\r\n\r\n')
      service.emit('connection', socket)
    })
    await once(proxy.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void proxy.close())
    const env = {
      HTTPS_PROXY: `http://127.0.0.1:${proxy.address().port}`,
      NODE_EXTRA_CA_CERTS: certFile,
      TVE_SOFTWARE_STATEMENT: sandbox.softwareStatement,
    }
    const flags = ['--domain', 'example.tv', '--requestor', 'EXAMPLE', '--redirect-url', 'https://example.tv/']
    const { url, lines } = await startInstance({ baseUrl: 'https://service.invalid' }, flags, env)
    const { secret } = await post(url, 'devices')
    expect((await post(url, 'requestors/EXAMPLE/providers', { secret })).status).toBe(200)
    await eventually('The check', () => lines.some(({ check }) => check === 'requestor'))
    expect(lines.filter(({ check }) => /requestor|proxy/.test(check)).map(({ outcome }) => outcome)).toEqual([
      'warning',
      'ok',
    ])
    expect([...tunnels]).toEqual(['service.invalid:443'])
  })
})
