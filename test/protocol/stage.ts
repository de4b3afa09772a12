import { onTestFinished } from 'vitest'
import { createAccessEnabler, createActivation, memoryStorage } from 'tve-enabler'
import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'

/** A sandbox on virtual time, and apps that reach it through `wrap(sandbox.http)`. */
export function createStage({ start = undefined, wrap = (http) => http, ...options } = {}) {
  const clock = createVirtualClock(start)
  const sandbox = createSandbox({ clock, keyBits: 512, ...options })
  const { baseUrl, softwareStatement } = sandbox
  const connection = { baseUrl, softwareStatement, clock, http: wrap(sandbox.http), domainName: 'example.tv' }

  /** Moves time on until a call ends. A failure is returned as `{ error }`. */
  async function finish(call) {
    let ended = false
    const outcome = call.catch((error) => ({ error })).finally(() => (ended = true))
    const deadline = clock.now() + 3_600_000
    await clock.advance(0)
    while (!ended) {
      if (!(clock.now() + clock.nextTimerIn() <= deadline)) throw new Error('The call did not end within an hour.')
      await clock.advance(clock.nextTimerIn())
    }
    return outcome
  }

  /** A client whose viewer picks `provider` and completes each page, unless `delegate` says otherwise. */
  function client({ provider = 'cablevue', delegate: overrides = {}, ...settings } = {}) {
    const [opened, reports] = [[], []]
    const delegate = {
      displayProviderDialog: () => tv.setSelectedProvider(provider),
      navigateToUrl(url, { purpose }) {
        opened.push(url)
        tv.handleExternalURL(purpose === 'login' ? sandbox.login(url) : sandbox.finishLogout(url))
      },
      status: (report) => reports.push(report),
      ...overrides,
    }
    const tv = createAccessEnabler({ ...connection, storage: memoryStorage(), ...settings, delegate })
    onTestFinished(tv.stop)
    return { ...tv, delegate, opened, reports }
  }

  async function signedIn({ requestorId = 'EXAMPLE', ...settings } = {}) {
    const tv = client(settings)
    tv.setRequestor(requestorId)
    const { error } = await finish(tv.getAuthentication())
    if (error) throw error
    return tv
  }

  function phone(settings = {}) {
    const activation = createActivation({
      ...connection,
      storage: memoryStorage(),
      requestorId: 'EXAMPLE',
      redirectUrl: 'https://example.tv/activated',
      ...settings,
    })
    onTestFinished(activation.stop)
    return activation
  }

  /** Apple's framework, for a viewer who is signed in there. */
  const appleBridge = (providerId = 'apple-cablevue') => ({
    getStatus: async () => ({ access: 'granted', providerId, expiresAt: clock.now() + 86_400_000 }),
    getSamlResponse: async ({ request }) => sandbox.appleResponse(request),
  })

  const callsTo = (endpoint) => sandbox.requests.filter((request) => request.endpoint === endpoint)

  return { clock, sandbox, finish, client, signedIn, phone, appleBridge, callsTo }
}
