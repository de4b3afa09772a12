import { Command, Option } from 'commander'
import manifest from '../../package.json' with { type: 'json' }
import { instant, nonEmpty, refuseRepeats, setting, wholeNumberUpTo } from './flags.ts'
import { addGatewayFlags } from './gateway/flags.ts'
import type { Context, Host } from './host.ts'

/** Runs a command, which may give an exit code other than 0. */
type Execute = (command: (context: Context) => Promise<number | void>) => Promise<void>

const EXIT_CODES = `
Exit codes:
  0  done                          4  denied, or the token is not valid
  1  another failure               5  the service is unreachable or failing
  2  a wrong flag or setting       6  the store cannot be used
  3  not signed in               130  stopped by Ctrl-C`

const SETTINGS = `
Each setting comes from its flag, else from its variable (--base-url is
TVE_BASE_URL, and so on), else from the last login on the same store.`

const port = (): Option =>
  new Option('--port <number>', 'the port on 127.0.0.1').argParser(wholeNumberUpTo(65_535)).default(0, 'any free one')

/** The commands and their flags. Each command's code is loaded when it runs, so that `--help` starts fast. */
export function createProgram({ env, stdout, stderr }: Host, execute: Execute): Command {
  const program = new Command('tve-enabler')
    .description('An unofficial client for TV Everywhere sign-in (Adobe Pass REST API v2), and a sandbox to try it on.')
    .version(manifest.version)
    .option('--json', 'print one JSON object a line')
    .addHelpText('after', EXIT_CODES)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      outputError: () => {},
    })
    .exitOverride()

  const clientCommand = (name: string): Command =>
    program
      .command(name)
      .addOption(setting(env, '--base-url <origin>', 'the service: HTTPS, or HTTP on loopback'))
      .addOption(setting(env, '--requestor <id>', "the app's requestor id"))
      .addOption(setting(env, '--software-statement <file>', "the app's statement: a file, - or the text itself"))
      .addOption(setting(env, '--domain <name>', 'the domain registered with Adobe'))
      .addOption(setting(env, '--store <file>', 'where the sign-in is kept'))
      .option('--verbose', 'print each request on standard error')
      .addHelpText('after', SETTINGS)

  program.commandsGroup('Try it:')
  program
    .command('walkthrough')
    .description('run each flow against a sandbox, with no input')
    .action(() => execute(async (context) => (await import('./commands/walkthrough.ts')).walkthrough(context)))
  program
    .command('demo')
    .description('serve the demo for a browser')
    .addOption(port())
    .action((flags) => execute(async (context) => (await import('./commands/demo.ts')).demo(context, flags)))
  program
    .command('sandbox')
    .description("serve a local stand-in for Adobe's service")
    .addOption(port())
    .option('--throttle', 'allow each device ten requests at once, then one a second')
    .option('--latency <ms>', 'delay each answer', wholeNumberUpTo(600_000))
    .action((flags) => execute(async (context) => (await import('./commands/sandbox.ts')).sandbox(context, flags)))

  program.commandsGroup('See why a viewer is stuck:')
  program
    .command('inspect')
    .description('show a trace in a browser, or watch devices live')
    .argument('[trace]', 'an exported trace, or - for standard input', nonEmpty)
    .addOption(port())
    .option('--host <address>', 'where devices may call, such as 0.0.0.0; the page stays on 127.0.0.1', nonEmpty)
    .addOption(setting(env, '--relay-key <key>', 'what a device must present; random by default'))
    .action((trace, flags) =>
      execute(async (context) => (await import('./commands/inspect.ts')).inspect(context, trace, flags)),
    )

  program.commandsGroup('Be a TV:')
  clientCommand('login')
    .description('show a code, and wait until it has been activated')
    .addOption(setting(env, '--provider <id>', 'the TV provider; without it, the activation page asks'))
    .addOption(setting(env, '--activation-url <url>', 'the page where the code is typed'))
    .addOption(setting(env, '--redirect-url <url>', "where the provider's login ends"))
    .addOption(setting(env, '--pass-identity <name=value>', 'who uses a promotional TempPass, such as email=<hash>'))
    .action((flags) => execute(async (context) => (await import('./commands/login.ts')).login(context, flags)))
  clientCommand('status')
    .description('tell whether this device is signed in')
    .option('--refresh', 'ask the service, and not only the store')
    .action((flags) => execute(async (context) => (await import('./commands/status.ts')).status(context, flags)))
  clientCommand('authorize')
    .description('print a media token for one play')
    .argument('<resource>', 'a resource id, or an MRSS document', nonEmpty)
    .action((resource, flags) =>
      execute(async (context) => (await import('./commands/authorize.ts')).authorize(context, resource, flags)),
    )
  clientCommand('logout')
    .description('sign out, here and at the service')
    .action((flags) => execute(async (context) => (await import('./commands/logout.ts')).logout(context, flags)))

  program.commandsGroup("Be a broadcaster's server:")
  program
    .command('verify')
    .description('check a media token')
    .argument('[file]', 'the token; standard input by default', nonEmpty)
    .addOption(
      setting(env, '--public-key <file>', "a PEM key or certificate: a file, the text, or a sandbox's address"),
    )
    .addOption(setting(env, '--requestor <id>', 'the requestor that the token must be for'))
    .option('--resource <resource>', 'the resource that the token must be for', nonEmpty)
    .option('--at <time>', 'judge its lifetime at this time, such as 2026-01-31T12:00:00Z', instant)
    .action((file, flags) =>
      execute(async (context) => (await import('./commands/verify.ts')).verify(context, file, flags)),
    )
  addGatewayFlags(program.command('gateway'), env)
    .description('serve sign-in to devices that hold no credentials')
    .action((flags) => execute(async (context) => (await import('./commands/gateway.ts')).gateway(context, flags)))
  program
    .command('reset-pass')
    .description('let one viewer start a TempPass again')
    .addOption(setting(env, '--base-url <origin>', 'the service: HTTPS, or HTTP on loopback'))
    .addOption(setting(env, '--management-url <origin>', "where passes are reset; production's is known"))
    .addOption(setting(env, '--requestor <id>', 'the requestor that offers the pass'))
    .addOption(setting(env, '--software-statement <file>', 'its statement: a file, - or the text itself'))
    .addOption(setting(env, '--provider <id>', "the pass's provider id"))
    .option('--device-id <id>', 'the device, by the id that Adobe knows', nonEmpty)
    .option('--key <hash>', 'or the viewer of a promotional pass, by the hash that the app sent', nonEmpty)
    .action((flags) => execute(async (context) => (await import('./commands/reset-pass.ts')).resetPass(context, flags)))

  program.commands.forEach(refuseRepeats)
  return program.commandsGroup('Help:').helpCommand(true)
}
