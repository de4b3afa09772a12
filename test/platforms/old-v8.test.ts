import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { serveSandbox } from 'tve-enabler/sandbox'
import { expect, it, onTestFinished } from 'vitest'
import { bundleScriptTag } from '../../scripts/build-script-tags.ts'

const { NODE_6 } = process.env

// Chromium 53 has V8 5.3, so this is a real engine that is older still.
it('the script-tag build signs in, plays and signs out on V8 5.1', async ({ skip }) => {
  if (!NODE_6) return skip('Set NODE_6 to the path of a Node 6 program.')
  const folder = await mkdtemp(join(tmpdir(), 'tve-old-v8-'))
  const sandbox = await serveSandbox({ keyBits: 512 })
  onTestFinished(async () => void (await Promise.all([sandbox.close(), rm(folder, { recursive: true })])))
  const library = join(folder, 'library.js')
  await writeFile(library, await bundleScriptTag('tve-enabler.min.js'))

  const { baseUrl, softwareStatement } = sandbox
  const options = { baseUrl, softwareStatement, flow: 'second-screen', domainName: 'example.tv', deviceId: 'télé-📺' }
  const app = fileURLToPath(new URL('old-v8-app.cjs', import.meta.url))
  const child = spawn(NODE_6, [app, library, JSON.stringify(options)], { stdio: ['ignore', 'pipe', 'inherit'] })
  onTestFinished(() => void child.kill())
  const lines: string[] = []
  createInterface(child.stdout).on('line', (line) => {
    if (line.startsWith('Code ')) sandbox.activate(line.slice('Code '.length))
    else lines.push(line)
  })

  expect(await once(child, 'close')).toEqual([0, null])
  expect(lines).toEqual([
    expect.stringMatching(/^V8 5\.1\./),
    'Playing news',
    'Guide true,false',
    'Refused authorization_denied_by_mvpd',
    'Status signedOut',
  ])
})
