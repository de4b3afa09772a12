import { basename } from 'node:path'
import { KEY_PATTERN } from '../../inspect/relay/protocol.ts'
import { snippetFor } from '../../inspect/relay/snippet.ts'
import { serveInspector } from '../../inspect/server/serve.ts'
import { importTrace, MAX_TRACE_BYTES } from '../../inspect/trace/import.ts'
import { itemsOf, type Trace } from '../../inspect/trace/trace.ts'
import { summariesOf } from '../../inspect/view/sentence/summary.ts'
import { badUsage, quote } from '../failure.ts'
import { whenAborted, type Context } from '../host.ts'
import { readInput } from '../input.ts'

interface InspectFlags {
  port: number
  host?: string
  relayKey?: string
}

async function readFile(context: Context, path: string): Promise<{ name: string; trace: Trace }> {
  const bytes = await readInput(context, 'the trace', path, MAX_TRACE_BYTES)
  try {
    return { name: path === '-' ? 'standard input' : basename(path), trace: importTrace(bytes) }
  } catch (error) {
    throw badUsage(`Cannot open ${quote(path)}. ${error instanceof Error ? error.message : error}`)
  }
}

/** What the page opens with. */
function sentenceOf(trace: Trace): string {
  const end = trace.marks?.find(({ failed }) => failed) ?? itemsOf(trace).at(-1)
  return summariesOf(trace, end?.id ?? Infinity, end?.time ?? 0)
    .map(({ where, why }) => where + why)
    .join(' ')
}

export async function inspect(context: Context, path: string | undefined, flags: InspectFlags): Promise<void> {
  const { output, signal, clock } = context
  const { port, host, relayKey } = flags
  if (relayKey !== undefined && !KEY_PATTERN.test(relayKey)) {
    throw badUsage('--relay-key takes 12 to 64 letters, digits, hyphens and underscores.')
  }
  const file = path === undefined ? undefined : await readFile(context, path)
  const { url, relayUrl, key, close } = await serveInspector({
    port,
    host,
    key: relayKey,
    file,
    now: () => clock.now(),
    onDevice: ({ name, address }) =>
      output.report({ device: { name, address } }, `${name} has joined from ${address}.`),
  })
  try {
    const summary = file && sentenceOf(file.trace)
    const reach = host
      ? 'What a device sends crosses your network redacted, but not encrypted.'
      : 'Only this computer can reach it. For a TV or a phone, add --host 0.0.0.0.'
    const joining = [
      'To watch an app live, add this to it:',
      ...snippetFor(relayUrl, key).map((line) => line && `    ${line}`),
    ]
    output.report(
      { url, relayUrl, key, summary },
      { text: `Open ${url}`, style: 'bold' },
      '',
      ...(summary ? [summary] : []),
      ...(summary && !host ? [] : [...joining, '', reach]),
      'Ctrl-C stops the inspector.',
    )
    await whenAborted(signal)
  } finally {
    await close()
  }
}
