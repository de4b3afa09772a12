import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createSandbox } from 'tve-enabler/sandbox'
import { expect, it, onTestFinished } from 'vitest'
import { connect } from '../sandbox/driver.ts'
import { scratchFolder } from '../storage/scratch.ts'

it("the example server trades each of the sandbox's media tokens for its own stream, once", async () => {
  const sandbox = createSandbox({ keyBits: 1024 })
  const keyFile = join(scratchFolder(), 'key.pem')
  writeFileSync(keyFile, sandbox.publicKey)
  const command = ['--import', 'tsx', 'docs/examples/verify-server/main.ts', keyFile, 'EXAMPLE', '0']
  const server = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'inherit'] })
  onTestFinished(() => void server.kill())
  const [origin] = /http:\S+/.exec(String(await once(server.stdout, 'data')))!
  const post = (channel, body) => fetch(`${origin}/streams/${channel}`, { method: 'POST', body })
  const ask = (channel, body) => post(channel, body).then(async (answer) => [answer.status, await answer.json()])

  const app = await connect(sandbox)
  await app.signIn()
  const mediaToken = async (resource) => (await app.play(resource)).token.serializedToken
  const token = await mediaToken('news')
  const stream = [200, { url: 'https://cdn.example.com/news/index.m3u8' }]

  expect(await ask('movies', token)).toEqual([403, { status: 'INVALID_RESOURCE_ID', reason: 'wrong_resource' }])
  expect(await ask('news', token)).toEqual(stream)
  expect(await ask('news', token)).toEqual([403, { status: 'TOKEN_EXPIRED', reason: 'already_used' }])
  const mrss = '<rss version="2.0"><channel><title><![CDATA[news]]></title></channel></rss>'
  expect(await ask('news', await mediaToken(mrss))).toEqual(stream)
  expect(await ask('news', '')).toEqual([403, { status: 'INVALID_TOKEN_FORMAT', reason: 'unreadable' }])
  expect((await post('news', 'x'.repeat(256 * 1024 + 1))).status).toBe(413)
})
