import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { describe, expect, it, onTestFinished } from 'vitest'
import { useChromium } from './chromium.ts'
import { signIn } from './examples/viewer.ts'

function runExample(...args: string[]) {
  const env = { ...process.env, NODE_ENV: undefined }
  const child = spawn(process.execPath, ['--import', 'tsx', 'docs/examples/run.ts', ...args], { env })
  onTestFinished(() => void child.kill())
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
  return { child, output: () => output }
}

describe('npm run example', () => {
  const newProfile = useChromium()

  it('prints the address of an app that signs in against the sandbox', async () => {
    const { output } = runExample('react')
    await expect.poll(output).toContain('Ctrl+C')
    const [url] = /http:\S+/.exec(output())!
    await signIn(await (await newProfile()).open(url))
  })

  it('lists the examples when it is given another name', async () => {
    const { child, output } = runExample('angular')
    expect(await once(child, 'close')).toEqual([1, null])
    expect(output()).toContain('react, vue, svelte, dom')
  })
})
