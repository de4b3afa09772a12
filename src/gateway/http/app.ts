// The public routes. Each request brings its gateway in `env`, so all the gateways of a process share this one app.
import { Hono } from 'hono'
import { getPathNoStrict } from 'hono/utils/url'
import { serveActivation } from '../activation/route.ts'
import { describeApi } from '../openapi/document.ts'
import { Refusal } from '../refusal.ts'
import { eraseItself, newDevice, serveDevice, showSupportId } from './devices.ts'
import { reply, type Env } from './exchange.ts'
import { health, live, ready } from './probes.ts'
import { BODIES, type RouteName } from './schemas.ts'
import { checkRequestor, findAddress, readRokuToken, readSecret } from './steps/caller.ts'
import { cors, preflight } from './steps/cors.ts'
import { refuseOtherMethods } from './steps/methods.ts'
import { named, refuse, report } from './steps/report.ts'
import { trace } from './steps/trace.ts'

/** No route is at the root, so that stands for each path outside the gateway's. */
function pathBelow(request: Request, basePath = ''): string {
  const path = getPathNoStrict(request)
  return path.startsWith(`${basePath}/`) ? path.slice(basePath.length) : '/'
}

export const app = new Hono<Env>({ getPath: (request, options) => pathBelow(request, options?.env?.settings.basePath) })

app.use(report, trace, cors)
app.options('*', named('preflight'), preflight)

app.get('/live', named('live'), live)
app.get('/ready', named('ready'), ready)
app.get('/health', named('health'), health)
app.get('/v1/openapi.json', named('openapi'), (call) => reply(call, 200, describeApi(call.env.settings.basePath)))

app.post('/v1/devices', named('devices'), findAddress, newDevice)
app.get('/v1/devices/current', named('device'), findAddress, readSecret, showSupportId)
app.delete('/v1/devices/current', named('erase'), findAddress, readSecret, readRokuToken, eraseItself)

app.post('/v1/requestors/:requestorId/activate', named('activate'), findAddress, checkRequestor, serveActivation)
for (const name of Object.keys(BODIES) as RouteName[]) {
  const path = `/v1/requestors/:requestorId/${name}`
  app.post(path, named(name), findAddress, checkRequestor, readSecret, readRokuToken, serveDevice(name))
}

refuseOtherMethods(app)
app.notFound(({ env }) => {
  throw new Refusal(404, 'not_found', `There is no such route. ${env.settings.basePath}/v1/openapi.json lists them.`)
})
app.onError(refuse)
