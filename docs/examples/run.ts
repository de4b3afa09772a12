import { Argument, Option, program } from 'commander'
import { serveSandbox } from 'tve-enabler/sandbox'
import { createServer, mergeConfig, type Plugin } from 'vite'
import { EXAMPLES, viteConfig } from './common/vite.ts'
import { backendPlugin } from './player/backend.ts'

program
  .name('npm run example --')
  .description('Runs an example app on loopback, with the sandbox as its service.')
  .addArgument(new Argument('<name>', 'the example').choices([...EXAMPLES, 'player', 'lazy']))
  .option('--tv', 'sign in with a code on a second screen, and not by redirect')
  .addOption(new Option('--streams <count>', 'how many tabs may play at once').choices(['1', '2', '9']).default('2'))
  .showHelpAfterError()
  .parse()

const [name] = program.args
const { tv, streams } = program.opts<{ tv?: boolean; streams: string }>()
const sandbox = await serveSandbox({ streamLimit: Number(streams) })
const { baseUrl, softwareStatement, publicKey } = sandbox
// A promotional pass needs to know who uses it. A real app passes the hash of an address that the viewer gave.
const tempPassIdentity = { email: 'hash-of-an-address' }
const settings = { baseUrl, softwareStatement, flow: tv ? 'second-screen' : 'redirect', tempPassIdentity }
const concurrency = { baseUrl, applicationId: sandbox.concurrency.applicationId }

const serveSettings: Plugin = {
  name: 'settings',
  configureServer({ middlewares }) {
    middlewares.use('/settings.js', (_request, response) => {
      response
        .setHeader('content-type', 'text/javascript')
        .end(`var settings = ${JSON.stringify(settings)}, concurrency = ${JSON.stringify(concurrency)}`)
    })
    // Each route of the React app is the same page.
    middlewares.use((request, _response, next) => {
      if (request.url?.startsWith('/react/watch/')) request.url = '/react/'
      next()
    })
  },
}

const server = await createServer(
  mergeConfig(viteConfig(), {
    plugins: [serveSettings, backendPlugin(publicKey)],
    server: { host: '127.0.0.1' },
    // Two examples may run at once, and each has its own dependencies.
    cacheDir: `../../node_modules/.vite/${name}`,
    optimizeDeps: { entries: [`${name}/index.html`] },
  }),
)
await server.listen()

console.log(`The ${name} example: ${server.resolvedUrls!.local[0]}${name}/`)
if (tv) console.log(`Enter its code at: ${baseUrl}/activate`)
console.log('Press Ctrl+C to stop.')
