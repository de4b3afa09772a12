import { Argument, program } from 'commander'
import { serveSandbox } from 'tve-enabler/sandbox'
import { createServer, mergeConfig, type Plugin } from 'vite'
import { EXAMPLES, viteConfig } from './common/vite.ts'
import { backendPlugin } from './player/backend.ts'

program
  .name('npm run example --')
  .description('Runs an example app on loopback, with the sandbox as its service.')
  .addArgument(new Argument('<name>', 'the example').choices([...EXAMPLES, 'player']))
  .option('--tv', 'sign in with a code on a second screen, and not by redirect')
  .showHelpAfterError()
  .parse()

const [name] = program.args
const { tv } = program.opts<{ tv?: boolean }>()
const { baseUrl, softwareStatement, publicKey } = await serveSandbox()
const settings = { baseUrl, softwareStatement, flow: tv ? 'second-screen' : 'redirect' }

const serveSettings: Plugin = {
  name: 'settings',
  configureServer({ middlewares }) {
    middlewares.use('/settings.js', (_request, response) => {
      response.setHeader('content-type', 'text/javascript').end(`var settings = ${JSON.stringify(settings)}`)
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
