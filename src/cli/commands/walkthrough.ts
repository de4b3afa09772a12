import { serveSandbox, type ServeSandboxOptions } from '../../sandbox/index.ts'
import { unlessAborted, type Context } from '../host.ts'
import { CHAPTERS } from '../walkthrough/chapters.ts'
import { createStage } from '../walkthrough/stage.ts'

export async function walkthrough(context: Context, sandboxOptions?: ServeSandboxOptions): Promise<void> {
  const { output, signal, invocation } = context
  const sandbox = await serveSandbox(sandboxOptions)
  const stage = createStage(context, sandbox)
  try {
    output.report(
      { type: 'start', baseUrl: sandbox.baseUrl },
      `A sandbox at ${sandbox.baseUrl} stands in for Adobe's service and the TV providers.`,
      'The real client talks to it over HTTP, and a script plays the viewer.',
    )
    for (const [index, { title, play }] of CHAPTERS.entries()) {
      output.report({ type: 'chapter', title }, '', { text: `${index + 1}. ${title}`, style: 'bold' })
      await unlessAborted(signal, play(stage))
    }
    const checks = stage.countChecks()
    output.report(
      { type: 'end', checks },
      '',
      { text: `All ${checks} checks passed.`, style: 'bold' },
      `To be the viewer yourself, run: ${invocation} sandbox`,
      `To watch the statecharts move, run: ${invocation} demo`,
    )
  } finally {
    stage.close()
    await sandbox.close()
  }
}
