// Serves the built app on a free port, and prints its URL. The argument is the sandbox's URL.
process.env.SANDBOX_URL = process.argv[2]
process.env.NODE_ENV = 'production'
// Next.js logs to the output, which is for the URL alone.
console.log = console.error
const { createServer } = require('http')
const app = require('next')({ dev: false, dir: __dirname })

app.prepare().then(() => {
  const server = createServer(app.getRequestHandler()).listen(0, '127.0.0.1', () => {
    process.stdout.write(`${JSON.stringify({ url: `http://127.0.0.1:${server.address().port}` })}\n`)
  })
})
