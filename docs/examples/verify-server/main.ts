import { readFileSync } from 'node:fs'
import { serve } from '@hono/node-server'
import { createStreamGate } from './app.ts'

const [keyFile, requestorId, port = '8080'] = process.argv.slice(2)
if (!keyFile || !requestorId) {
  console.error('Usage: main.ts <public-key.pem> <requestor id> [port]')
  process.exit(2)
}

const gate = createStreamGate({
  publicKey: readFileSync(keyFile),
  requestorId,
  streamUrlOf: (channel) => `https://cdn.example.com/${encodeURIComponent(channel)}/index.m3u8`,
})

serve({ fetch: gate.fetch, hostname: '127.0.0.1', port: Number(port) }, (address) => {
  console.log(`Listening on http://127.0.0.1:${address.port}`)
})
