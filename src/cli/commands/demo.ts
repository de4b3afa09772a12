import { serveDemo } from '../../demo/serve.ts'
import { whenAborted, type Context } from '../host.ts'

export async function demo({ output, signal }: Context, { port }: { port: number }): Promise<void> {
  const served = await serveDemo({ port })
  output.report({ url: served.url }, { text: `Open ${served.url}`, style: 'bold' }, 'Ctrl-C stops the demo.')
  await whenAborted(signal)
  await served.close()
}
