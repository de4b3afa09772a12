import { CommanderError } from 'commander'
import { badUsage, EXIT, toFailure, type Failure } from './failure.ts'
import type { Host } from './host.ts'
import { createOutput, type Output } from './output.ts'
import { createProgram } from './program.ts'

/** A statement, token or key that was typed in the wrong place, and that an error would quote. */
const SECRET =
  /\beyJ[\w+/=.-]{8,}|(?:PHNpZ25h|<signatureInfo>|%3CsignatureInfo)[^\s'"]*|(?<=PRIVATE KEY-----)[^'"]{40,}/g

/** Read before parsing, so that a parsing error is JSON too. */
function asksForJson(args: readonly string[]): boolean {
  const end = args.indexOf('--')
  return (end < 0 ? args : args.slice(0, end)).includes('--json')
}

function tell(output: Output, failure: Failure): void {
  const { code, origin } = failure
  if (code === 'interrupted') return
  const message = failure.message.replace(SECRET, '[hidden]')
  if (output.isJson) return output.report({ error: { ...origin, code, message } })
  output.note(`error: ${message}`)
  if (origin?.trace) output.note(`The service's code is ${code}, and its trace id is ${origin.trace}.`)
}

/** Runs one command line to its end, and gives the exit code. It never rejects. */
export async function run(args: readonly string[], host: Host): Promise<number> {
  const output = createOutput(host, asksForJson(args))
  let exitCode: number = EXIT.ok
  try {
    const program = createProgram(host, async (command) => {
      exitCode = (await command({ ...host, output })) ?? EXIT.ok
    })
    await program.parseAsync(args, { from: 'user' })
    return exitCode
  } catch (thrown) {
    let cause = host.signal.aborted ? host.signal.reason : thrown
    if (cause instanceof CommanderError) {
      if (cause.exitCode === 0) return EXIT.ok
      if (cause.code === 'commander.help') return EXIT.usage
      cause = badUsage(`${cause.message.replace(/^error: /, '').replace(/(?<![.)])$/, '.')} See --help.`)
    }
    const failure = toFailure(cause)
    tell(output, failure)
    return failure.exitCode
  }
}
