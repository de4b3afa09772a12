// What honest viewers do. Each resolves to the content that its app was given, less all that is new each time.
const MAX_TRIES = 60
const PAUSE_AFTER_FAILURE_MS = 5000

const errorsIn = ({ error, result }) => [error, ...(Array.isArray(result) ? result.map((item) => item.error) : [])]

/** A viewer tries again whatever the error says, and an app waits for as long as it is told. */
async function ask(device, route, body) {
  for (let tries = 1; ; tries++) {
    const answer = await device.send(route, body)
    if (!errorsIn(answer).some(Boolean) || tries === MAX_TRIES) return answer
    await device.pause(answer.retryAfterMs ?? PAUSE_AFTER_FAILURE_MS)
  }
}

async function play(device) {
  const { status, result, error } = await ask(device, 'play', { resource: 'news' })
  return { status, resource: result?.resource, hasToken: !!result?.mediaToken, error: error?.code }
}

async function signIn(device, flow, typingMs) {
  let answer = await ask(device, 'login', { state: '', flow, providerId: 'cablevue' })
  const { code, url } = answer.snapshot ?? {}
  if (!code && !url) return answer
  const returnUrl = device.pause(typingMs).then(() => device.logIn(code, url))
  async function press(route, body) {
    const latest = await ask(device, route, { state: answer.state, ...body })
    if (latest.snapshot) answer = latest
  }
  if (!code) await press('return', { url: await returnUrl })
  for (let polls = 0; answer.snapshot.status !== 'signedIn' && polls < 200; polls++) {
    // When the checks after a return have all failed, the viewer opens the app again.
    const { route, body, afterMs } = answer.next ?? {
      route: 'status',
      body: { state: '' },
      afterMs: PAUSE_AFTER_FAILURE_MS,
    }
    await device.pause(afterMs)
    await press(route, body)
  }
  return answer
}

export const HONEST = {
  watch: play,
  async launch(device) {
    const { result, snapshot } = await ask(device, 'providers', { state: '' })
    return { providers: result, status: snapshot?.status }
  },
  async browse(device, count) {
    const resources = Array.from({ length: count }, (_, index) => `channel ${index}`)
    return { guide: (await ask(device, 'guide', { resources })).result }
  },
  async subscribe(device, flow, typingMs, logsOut) {
    device.secret = (await ask(device, 'devices', { flow })).secret
    const { result: providers } = await ask(device, 'providers', {})
    const { snapshot } = await signIn(device, flow, typingMs)
    const played = await play(device)
    const left = logsOut && (await ask(device, 'logout', {})).status
    return { providers, status: snapshot?.status, providerId: snapshot?.profile?.providerId, played, left }
  },
}
