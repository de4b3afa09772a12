// The routes for the operator. They are an app of their own, so that no path on the public port can lead to one.
import { Hono } from 'hono'
import type { Endpoint, Env } from '../http/exchange.ts'
import { live, ready } from '../http/probes.ts'
import { refuseOtherMethods } from '../http/steps/methods.ts'
import { named, refuse, report } from '../http/steps/report.ts'
import { trace } from '../http/steps/trace.ts'
import { Refusal } from '../refusal.ts'
import { checkToken, eraseDevice, showDevice, signDeviceOut } from './support.ts'

const scrape: Endpoint = async ({ env }) => {
  const { contentType, text } = await env.metrics.scrape()
  return new Response(text, { headers: { ...env.headers, 'Content-Type': contentType } })
}

export const adminApp = new Hono<Env>({ strict: false })

adminApp.use(report, trace)

adminApp.get('/live', named('live'), live)
adminApp.get('/ready', named('ready'), ready)
// With no token, so that Prometheus holds nothing that can erase a device.
adminApp.get('/metrics', named('metrics'), scrape)

adminApp.get('/devices/:supportId', named('support.show'), checkToken, showDevice)
adminApp.post('/devices/:supportId/logout', named('support.logout'), checkToken, signDeviceOut)
adminApp.delete('/devices/:supportId', named('support.erase'), checkToken, eraseDevice)

refuseOtherMethods(adminApp)
adminApp.notFound(() => {
  throw new Refusal(404, 'not_found', 'The admin routes are /metrics, /live, /ready and /devices/{supportId}.')
})
adminApp.onError(refuse)
