// Answers of the gateway, each with the name of its schema in the OpenAPI file.
import { APPS, headlessJourney } from '../../testing/headless.ts'
import { answerSchemaOf } from '../../gateway/openapi.ts'
import { createWorld } from '../../gateway/world.ts'

const toAnswer = ({ path, method = 'GET', status, text }) => ({
  schema: answerSchemaOf(path, method, status),
  body: JSON.parse(text),
})

/** All that the remote client hears while it takes each transition of the journeys' model. */
async function ofJourneys() {
  const answers = []
  function create({ http, ...options }, start) {
    async function recording(request) {
      const response = await http(request)
      const { status, body: text } = response
      // The journeys also put a proxy's error page in the gateway's place.
      if (text.startsWith('{')) {
        answers.push(toAnswer({ path: request.url.replace(/^.*?(?=\/v1\/)/, ''), method: 'POST', status, text }))
      }
      return response
    }
    return start.createClient({ ...options, http: recording })
  }
  for (const app of Object.values(APPS).filter(({ parts }) => !parts?.includes('appleSso'))) {
    for (const plan of headlessJourney({ ...app, create, gateway: true }).everyTransition()) await plan.run()
  }
  return answers
}

/** The routes and fields that the journeys do not ask for, with `state` and without. */
async function ofNativeApps() {
  const world = createWorld({ pacing: false })
  for (const withState of [true, false]) {
    const tv = await world.newDevice({ flow: 'second-screen' })
    let state = withState ? '' : undefined
    async function post(route, body) {
      const answer = await tv.post(route, { ...body, state, callbacks: true, withStates: true })
      state = answer.state ?? state
      return answer
    }
    await post('play', { resource: 'news', signIn: true })
    await post('cancel')
    const { code } = (await post('login', { skipPicker: true })).snapshot
    const activate = (body) =>
      world.until(world.send('/v1/requestors/EXAMPLE/activate', { method: 'POST', body: JSON.stringify(body) }))
    await activate({ code })
    world.sandbox.login((await activate({ code, providerId: 'cablevue' })).snapshot.url)
    await world.clock.advance(3000)
    for (const route of ['status', 'providers', 'provider', 'profile', 'login']) await post(route)
    await post('resume', { withoutToken: true })
    for (const key of ['userID', 'TTL_AUTHN', 'SUPPORT_ID', 'none']) await post('metadata', { key })
    await post('guide', { resources: ['news', 'premium'] })
    await tv.ofItself('GET')
    await post('logout')
  }
  const { post } = await world.newDevice()
  const appleStatus = { access: 'granted', providerId: 'apple-cablevue' }
  let answer = await post('login', { state: '', appleStatus })
  while (answer.next?.route === 'apple') {
    const { body, ask } = answer.next
    const samlResponse = ask.request && world.sandbox.appleResponse(ask.request)
    answer = await post('apple', { ...body, state: answer.state, appleStatus, samlResponse })
  }
  await world.send('/ready')
  return world.answers.map(toAnswer)
}

export const collectAnswers = async () => [...(await ofJourneys()), ...(await ofNativeApps())]
