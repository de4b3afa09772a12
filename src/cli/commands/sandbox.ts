import { serveSandbox } from '../../sandbox/index.ts'
import { whenAborted, type Context } from '../host.ts'

interface SandboxFlags {
  port: number
  throttle?: boolean
  latency?: number
}

export async function sandbox({ output, signal, invocation }: Context, flags: SandboxFlags): Promise<void> {
  const served = await serveSandbox({ port: flags.port, throttle: flags.throttle })
  try {
    served.setLatency(flags.latency ?? 0)
    const { baseUrl, softwareStatement } = served
    const [activationUrl, publicKeyUrl] = [`${baseUrl}/activate`, `${baseUrl}/sandbox/public-key.pem`]
    const loginCommand = `${invocation} login --base-url ${baseUrl}`
    output.report(
      { baseUrl, softwareStatement, activationUrl, publicKeyUrl, loginCommand },
      `The sandbox is listening at ${baseUrl}`,
      '',
      '1. In another terminal, ask for a code:',
      { text: `     ${loginCommand}`, style: 'bold' },
      '2. In a browser, enter it, choose a provider and log in:',
      { text: `     ${activationUrl}`, style: 'bold' },
      '3. Get a media token, or get one and verify it:',
      { text: `     ${invocation} authorize news`, style: 'bold' },
      { text: `     ${invocation} authorize news | ${invocation} verify --public-key ${baseUrl}`, style: 'bold' },
      '',
      'For your own app, use the requestor EXAMPLE, the domain example.tv and this software statement:',
      `     ${softwareStatement}`,
      '',
      'Ctrl-C stops the sandbox, and it forgets every sign-in.',
    )
    if (!output.isJson) served.onRequest(({ method, path, status }) => output.note(`${method} ${path} ${status}`))
    await whenAborted(signal)
  } finally {
    await served.close()
  }
}
