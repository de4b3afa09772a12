import { memoryStorage } from '../../index.ts'
import { gateway } from './gateway.ts'
import { checkSignedOut, logOutHere, meetDenial, play, providerOf, restart, signInHere, verdictOn } from './scenes.ts'
import type { Stage } from './stage.ts'

async function phone(stage: Stage): Promise<void> {
  const { tell, check } = stage
  const device = { storage: memoryStorage() }
  const requests = stage.countRequests()

  tell('The app starts for the first time.')
  let app = await stage.launch('EXAMPLE', device)

  tell('The viewer picks CableVue, and logs in on its page.')
  await signInHere(stage, app, 'cablevue')

  tell('The viewer plays "news", and the broadcaster\'s server verifies the media token.')
  const mediaToken = await play(stage, app, 'EXAMPLE', 'news')
  check(
    'the same token is refused a second time',
    await verdictOn(stage, mediaToken, 'EXAMPLE', 'news'),
    'already_used',
  )
  check('first launch to first media token took 6 requests', requests(), 6)

  await meetDenial(stage, app, 'sports')
  app = await restart(stage, app, device)

  tell('The viewer logs out.')
  await logOutHere(stage, app)
  checkSignedOut(stage, app)
}

async function tv(stage: Stage): Promise<void> {
  const { tell, check, browse, sandbox } = stage
  const device = { storage: memoryStorage(), flow: 'second-screen' } as const

  tell('The app starts, and shows a code.')
  let app = await stage.launch('EXAMPLE', device)
  const signedIn = app.getAuthentication({ skipPicker: true })
  const { code } = await app.reach('awaitingSecondScreen')

  tell('On a phone, the viewer types the code, picks SkyBand and logs in. The TV asks every three seconds.')
  const codePage = await browse(`${sandbox.baseUrl}/activate`)
  const picker = await codePage.submit({ code })
  const loginPage = await picker.submit({ provider: 'skyband' })
  await loginPage.submit({ account: 'basic' })
  await app.reach('signedIn')
  check('signed in with skyband', (await signedIn).providerId, 'skyband')

  tell('The viewer plays "movies".')
  await play(stage, app, 'EXAMPLE', 'movies')

  await meetDenial(stage, app, 'premium')
  app = await restart(stage, app, device)

  tell('The viewer logs out. A TV opens no page for that.')
  await app.logout()
  checkSignedOut(stage, app)
}

async function twoApps(stage: Stage): Promise<void> {
  const { tell, check } = stage
  const device = { storage: memoryStorage() }

  tell('App 1 (EXAMPLE) signs in with CableVue, and is closed.')
  let first = await stage.launch('EXAMPLE', device)
  await signInHere(stage, first, 'cablevue')
  first.stop()

  tell('App 2 (OTHER) does not carry CableVue, and signs in with FiberLine.')
  const second = await stage.launch('OTHER', device)
  await signInHere(stage, second, 'fiberline')
  second.stop()

  tell('App 1 starts again.')
  first = await stage.launch('EXAMPLE', device)
  check('App 1 is still signed in with cablevue', await providerOf(first), 'cablevue')
  await play(stage, first, 'EXAMPLE', 'news')

  tell('The viewer logs out of App 1, then opens App 2.')
  await logOutHere(stage, first)
  check('App 2 is signed out too', (await stage.launch('OTHER', device)).getSnapshot().status, 'signedOut')
}

async function passiveSignIn(stage: Stage): Promise<void> {
  const { tell, check } = stage
  const sso = { platformToken: 'the-living-room-account' }

  tell("EXAMPLE signs in with CableVue, and sends the platform's identity, as on Fire TV.")
  await signInHere(stage, await stage.launch('EXAMPLE', { storage: memoryStorage(), sso }), 'cablevue')

  tell('SISTER starts for the first time, with its own empty storage and the same identity.')
  const sister = await stage.launch('SISTER', { storage: memoryStorage(), sso })
  check('signed in with cablevue, with no picker and no page', await providerOf(sister), 'cablevue')
  await play(stage, sister, 'SISTER', 'news')
}

export const CHAPTERS = [
  { title: 'A phone: the viewer logs in on the same device', play: phone },
  { title: 'A TV: the viewer logs in on a second screen', play: tv },
  { title: 'Two apps on one storage, each with its own provider', play: twoApps },
  { title: 'Passive sign-in: one login serves a sister app', play: passiveSignIn },
  { title: 'A gateway: the same machines on a server, and no credential on the device', play: gateway },
]
