import { once } from 'node:events'
import { Agent, get } from 'node:http'
import { describe, expect, onTestFinished, test } from 'vitest'
import { serveSandbox } from 'tve-enabler/sandbox'
import { connect, REDIRECT_URL, setUp, setUpApp } from './driver.ts'

/** Follows redirects as a browser does, until a page shows or the URL leaves the sandbox. */
async function visit(sandbox, path, form = undefined) {
  const url = new URL(path, sandbox.baseUrl)
  if (url.origin !== sandbox.baseUrl) return { url: url.href }
  const response = await sandbox.fetch(new Request(url, form && { method: 'POST', body: new URLSearchParams(form) }))
  const location = response.headers.get('location')
  if (location) return visit(sandbox, location)
  const html = await response.text()
  const action = /<form method="post" action="([^"]*)"/.exec(html)?.[1].replaceAll('&amp;', '&')
  return { url: url.href, status: response.status, html, submit: (fields) => visit(sandbox, action, fields) }
}

describe("the provider's pages", () => {
  test('log the chosen account in, and lead back to the app', async () => {
    const { sandbox, app } = await setUpApp()
    const { url } = await app.start()
    const page = await visit(sandbox, url)
    expect(page.html).toContain('Log in to CableVue')
    expect(await page.submit({ account: 'nobody' })).toMatchObject({ status: 400 })
    expect(await page.submit({ account: 'premium' })).toEqual({ url: REDIRECT_URL })
    expect((await app.play('sports')).authorized).toBe(true)
    expect(await visit(sandbox, url)).toMatchObject({ status: 400, html: expect.stringContaining('used already') })
  })

  test('lead back with no profile when the viewer gives up', async () => {
    const { sandbox, app } = await setUpApp()
    const page = await visit(sandbox, (await app.start()).url)
    expect(await page.submit({ outcome: 'cancel' })).toEqual({ url: REDIRECT_URL })
    expect(sandbox.profiles()).toEqual([])
  })

  test('lead back from a logout, by the button or by themselves', async () => {
    const { sandbox, app } = await setUpApp()
    await app.signIn()
    const page = await visit(sandbox, (await app.logout()).url)
    const refresh = /content="1; url=([^"]*)"/.exec(page.html)[1].replaceAll('&amp;', '&')
    expect([await page.submit({}), await visit(sandbox, refresh)]).toEqual([
      { url: REDIRECT_URL },
      { url: REDIRECT_URL },
    ])
  })
})

describe('the activation page', () => {
  test('takes a code, a provider and a login, and allows a second try', async () => {
    const { sandbox, app } = await setUpApp()
    const { code } = await app.start('')
    const picker = await (await visit(sandbox, '/activate')).submit({ code: code.toLowerCase() })
    expect(picker.html).toContain('<option value="skyband">SkyBand</option>')
    const failed = await (await picker.submit({ code, provider: 'skyband' })).submit({ outcome: 'fail' })
    expect(failed.html).toContain('try again with the same code')
    const done = await (await failed.submit({ code })).submit({ account: 'basic' })
    expect(done.html).toContain('You are signed in')
    expect(Object.keys(await app.profiles(`/code/${code}`))).toEqual(['skyband'])
  })

  test('asks for no login for a pass', async () => {
    const { sandbox, app } = await setUpApp()
    const { code } = await app.start('')
    expect((await visit(sandbox, '/activate', { code, provider: 'temppass' })).html).toContain('You are signed in')
    expect((await app.profiles(`/code/${code}`)).temppass.type).toBe('temporary')
  })

  test('keeps a mistyped code in the field, and says what is wrong', async () => {
    const { html } = await visit(setUp().sandbox, '/activate', { code: 'NOSUCH1' })
    expect(html).toContain('value="NOSUCH1"')
    expect(html).toContain('<p role="alert">That code is not known.')
  })
})

test('each page shows markup in names and input as text', async () => {
  const text = `"'><i>&`
  const { sandbox } = setUp({ requestors: [text], providers: [text], accounts: [{ id: text, denied: [text] }] })
  const app = await connect(sandbox, { requestor: text })
  const { code } = await app.start('')
  const pages = [
    await visit(sandbox, `/activate?code=${encodeURIComponent(text)}`),
    await visit(sandbox, '/activate', { code: text }),
    await visit(sandbox, '/activate', { code }),
    await visit(sandbox, '/activate', { code, provider: `${text}2` }),
    await visit(sandbox, '/activate', { code, provider: text }),
    await visit(sandbox, (await app.get('/configuration')).json.requestor.mvpds[0].logoUrl),
  ]
  sandbox.activate(code)
  pages.push(await visit(sandbox, (await app.logout(text)).url))
  for (const { html } of pages) {
    expect(html).toContain('&quot;&#39;&gt;&lt;i&gt;&amp;')
    expect(html).not.toContain('<i>')
  }
})

test('serves its statement, its key and a help page for each error', async () => {
  const { sandbox, app } = await setUpApp()
  expect((await visit(sandbox, '/sandbox/software-statement.txt')).html).toBe(sandbox.softwareStatement)
  expect((await visit(sandbox, '/sandbox/public-key.pem')).html).toBe(sandbox.publicKey)
  expect((await visit(sandbox, (await app.play()).error.helpUrl)).html).toContain('The viewer is not signed in.')
  for (const path of ['/sandbox/errors/constructor', '/api/v2/EXAMPLE', '/%E0']) {
    expect((await visit(sandbox, path)).status).toBe(404)
  }
})

describe('a page on another origin', () => {
  const call = (sandbox, method, headers = {}) =>
    sandbox.fetch(
      new Request(`${sandbox.baseUrl}/api/v2/EXAMPLE/profiles`, {
        method,
        headers: { origin: 'http://localhost:5173', ...headers },
      }),
    )

  test('may send the documented headers and no other', async () => {
    const { sandbox } = setUp()
    const { status, headers } = await call(sandbox, 'OPTIONS', {
      'access-control-request-method': 'GET',
      'access-control-request-headers': 'ap-device-identifier,x-requested-with',
    })
    expect(status).toBe(204)
    expect(headers.get('access-control-allow-headers')).toContain('AP-Device-Identifier')
    expect(headers.get('access-control-allow-headers')).not.toMatch(/x-requested-with|\*/i)
    expect(sandbox.requests).toEqual([])
  })

  test.each([401, 429, 204])('can read a %i, but not its Date', async (status) => {
    const { sandbox } = setUp()
    sandbox.fault({ status })
    const response = await call(sandbox, 'GET')
    expect([response.status, response.headers.get('access-control-allow-origin')]).toEqual([status, '*'])
    expect(response.headers.get('access-control-expose-headers')).toBeNull()
  })
})

describe('the server', () => {
  async function serve(options = {}) {
    const sandbox = await serveSandbox({ keyBits: 512, ...options })
    onTestFinished(sandbox.close)
    return sandbox
  }

  async function http({ url, ...init }) {
    const response = await fetch(url, init)
    return { status: response.status, headers: Object.fromEntries(response.headers), body: await response.text() }
  }

  test('signs in and plays on loopback', async () => {
    const sandbox = await serve()
    expect(sandbox.baseUrl).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/)
    const app = await connect(sandbox, { http })
    await app.signIn()
    expect(await app.play('Télé 📺')).toMatchObject({ resource: 'Télé 📺', authorized: true })
  })

  test('keeps a connection open, and breaks it for a dropped call', async () => {
    const sandbox = await serve()
    const agent = new Agent({ keepAlive: true, maxSockets: 1 })
    onTestFinished(() => agent.destroy())
    async function isReused() {
      const request = get(`${sandbox.baseUrl}/api/v2/EXAMPLE/profiles`, { agent })
      const [response] = await once(request, 'response')
      await once(response.resume(), 'end')
      return request.reusedSocket
    }
    expect([await isReused(), await isReused()]).toEqual([false, true])
    sandbox.fault({ drop: 'request' })
    // A plain reset is what browsers answer by sending the request again.
    await expect(isReused()).rejects.toMatchObject({ code: 'HPE_UNEXPECTED_CONTENT_LENGTH' })
    expect(await isReused()).toBe(false)
  })

  test('closes while a call hangs', async () => {
    const sandbox = await serve()
    sandbox.fault({ hang: true })
    const call = fetch(`${sandbox.baseUrl}/api/v2/EXAMPLE/profiles`).catch((error) => error)
    await new Promise((resolve) => sandbox.onRequest(resolve))
    await sandbox.close()
    expect(await call).toBeInstanceOf(TypeError)
  })

  test("lets the caller's routes go first, and outlives one that throws", async () => {
    const { baseUrl } = await serve({
      routes({ url }, sandbox) {
        if (url.endsWith('/broken')) throw new Error('A slip')
        return url.endsWith('/mine') ? new Response(sandbox.baseUrl) : undefined
      },
    })
    expect(await http({ url: `${baseUrl}/broken` })).toMatchObject({ status: 500, body: 'Error: A slip' })
    expect((await http({ url: `${baseUrl}/mine` })).body).toBe(baseUrl)
    expect((await http({ url: `${baseUrl}/` })).body).toContain('TV Everywhere sandbox')
  })

  test('names a port that is taken or impossible, and frees its port after a bad option', async () => {
    const first = await serve()
    const port = Number(new URL(first.baseUrl).port)
    await expect(serve({ port })).rejects.toThrow(`port ${port}: it is in use`)
    await expect(serve({ port: 70_000 })).rejects.toThrow('from 0 to 65535')
    await first.close()
    await expect(serve({ port, keyBits: 1 })).rejects.toThrow('keyBits')
    expect((await serve({ port })).baseUrl).toBe(first.baseUrl)
  })
})
