import { getRequestListener } from '@hono/node-server'
import { Hono } from 'hono'
import type { Plugin } from 'vite'
import { createStreamGate } from '../verify-server/app.ts'
import { createCdn } from './cdn.ts'

/** Vite's own list, which a `deny` replaces. */
const SECRETS = ['.env', '.env.*', '*.{crt,pem,key,p12,pfx,cer,der}', '.npmrc', '.yarnrc.yml', '**/.git/**']

/** The broadcaster's side: the server that verifies media tokens, and the CDN whose links it hands out. */
export function createBackend(publicKey: string, now?: () => number): Hono {
  const cdn = createCdn(now)
  const gate = createStreamGate({ publicKey, requestorId: 'EXAMPLE', streamUrlOf: cdn.streamUrlOf })
  return new Hono().route('/', gate).route('/', cdn.app)
}

/** Serves the backend on the page's own origin. */
export function backendPlugin(publicKey: string): Plugin {
  const listener = getRequestListener(createBackend(publicKey).fetch, { overrideGlobalObjects: false })
  return {
    name: 'backend',
    // Vite would otherwise hand the clip to anyone, as it does each file under its root.
    config: () => ({ server: { fs: { deny: ['**/player/clip/**', ...SECRETS] } } }),
    configureServer({ middlewares }) {
      middlewares.use((request, response, next) => {
        if (/^\/(streams|cdn)\//.test(request.url ?? '')) void listener(request, response)
        else next()
      })
    },
  }
}
