import { SECOND } from '../history.ts'
import { runUntil, untilIdle } from '../steps/time.ts'
import { patienceOf, VIEWER, waitsForViewer } from '../steps/viewer.ts'
import { asSeenBy } from '../tally.ts'
import { launchApp } from '../world/app.ts'

/** A play may fail with what the history left: a dead code, or a choice of provider that is no good. */
const MAX_PRESSES = 3
const MAX_SCREENS = 6
const TYPING_MS = 5 * SECOND

/** The first real provider on offer that has not closed. */
function choose(world, app, offered = world.sandbox.providers(app.home)) {
  const listed = world.sandbox.providers(app.home)
  return offered.find((id) => listed.includes(id) && !id.endsWith('pass'))
}

/** Does what the screen asks, and tells whether that could be done. */
function answer(world, app, tally) {
  const { status, providers } = app.snapshot
  if (status === 'choosingProvider') {
    const offered = providers.map(({ id }) => id)
    app.call('setSelectedProvider', choose(world, app, offered) ?? offered[0])
    return true
  }
  const { logins } = tally
  VIEWER.finishElsewhere.call(world, app, choose(world, app))
  // A code may need no password, and a TV finds out by itself that one is dead.
  if (status === 'awaitingSecondScreen') return true
  if (tally.logins > logins) app.call('handleExternalURL', app.returnUrl)
  return tally.logins > logins
}

async function pressPlay(world, app, tally) {
  const play = app.call('getAuthorization', 'news')
  let answered
  const screen = () => app.snapshot.code ?? app.snapshot.url ?? app.snapshot.providers
  const asks = () => waitsForViewer(app.snapshot) && screen() !== answered && app.isIdle()
  for (let screens = 0; screens < MAX_SCREENS; screens++) {
    await runUntil(world, () => play.state !== 'pending' || asks(), patienceOf(world))
    if (play.state !== 'pending' || !asks()) break
    answered = screen()
    // Nobody types a code within one poll, in which a TV finds out whether that code still works.
    if (app.snapshot.code) await world.time.advance(TYPING_MS)
    if (play.state !== 'pending' || screen() !== answered) continue
    if (answer(world, app, tally)) continue
    // The provider's page is an error page. The viewer closes it, which brings the app to the foreground.
    tally.deadPages++
    app.call('setRequestor', app.home)
    await untilIdle(world)
    break
  }
  return play
}

/** A viewer who only presses Play and answers the screens plays in each app, after one login at most. */
export async function thereIsAWayOn(world) {
  const { demand } = asSeenBy('thereIsAWayOn', world)
  const passwords = () => world.sandbox.sessions().filter(({ loggedInAt }) => loggedInAt).length
  let tally
  world.on('viewerLoggedIn', () => tally.logins++)

  for (const { index, isRunning, requestor, home, snapshot } of world.apps) {
    if (!isRunning) launchApp(world, index)
    const app = world.apps[index]
    if (isRunning && (requestor !== home || snapshot.status === 'failed')) app.call('setRequestor', home)
    await untilIdle(world)

    tally = { logins: 0, deadPages: 0 }
    const typedBefore = passwords()
    const outcomes = []
    while (outcomes.length < MAX_PRESSES && outcomes.at(-1) !== 'resolved') {
      const { error, state } = await pressPlay(world, app, tally)
      outcomes.push(error?.code ?? state)
    }
    const story = `After the faults stopped, Play ended [${outcomes.join(', ')}]`
    demand(outcomes.at(-1) === 'resolved', `${story}, and it is ${app.snapshot.status}.`, app)
    const logins = passwords() - typedBefore
    demand(logins <= 1, `${story}, after ${logins} logins.`, app)
    demand(tally.deadPages <= 1, `${story}, after ${tally.deadPages} dead pages.`, app)
  }
}
