import { SECOND } from './histories.ts'
import { HOME } from './world.ts'

const attempt = (act) => {
  try {
    return act()
  } catch {
    // The sandbox refuses a code that has ended, and another device that finds no room.
  }
}

async function reachLogin(world, { client }, providerId) {
  if (client.getSnapshot().status === 'signingOut') await world.clock.advance(31 * SECOND)
  if (client.getSnapshot().status === 'failed') client.setRequestor('EXAMPLE')
  if (client.getSnapshot().status !== 'choosingProvider') client.getAuthentication({ force: true })
  client.setSelectedProvider(providerId)
  await world.settle()
  return client.getSnapshot()
}

const IN_A_TAB = {
  play(world, { player }, resource) {
    player.latest = resource
    player.playback.play(resource)
  },
  stop(world, { player }) {
    player.latest = undefined
    player.isStopping = true
    player.playback.stop()
    player.isStopping = false
  },
  takeOver(world, { player }) {
    const { status, resource } = player.playback.getSnapshot()
    if (status === 'blocked') player.latest = resource
    player.playback.takeOver()
  },
  choose: (world, { client }, providerId) => client.setSelectedProvider(providerId),
  async signIn(world, tab, providerId) {
    const { status, url, code } = await reachLogin(world, tab, providerId)
    if (status === 'navigating') attempt(() => tab.client.handleExternalURL(world.sandbox.login(url)))
    if (code && attempt(() => !world.sandbox.activate(code))) await world.clock.advance(3 * SECOND)
  },
  async signInByRedirect(world, tab) {
    const { status, url, code } = await reachLogin(world, tab, 'cablevue')
    attempt(() => (status === 'navigating' ? world.sandbox.login(url) : world.sandbox.activate(code)))
    world.load(tab)
  },
  async logOut(world, { client }) {
    client.logout()
    await world.settle()
    if (client.getSnapshot().status === 'signingOut') client.handleExternalURL(HOME)
  },
  reload: (world, tab) => world.load(tab),
  remount(world, tab) {
    Object.assign(tab.player, { latest: undefined, isStopping: true })
    tab.player.playback.dispose()
    world.mount(tab)
  },
  playerBreaks(world, { player }) {
    player.isStopping = true
    player.onScreen()?.fail()
    player.isStopping = false
  },
}

const IN_THE_WORLD = {
  wait: ({ clock }, ms) => clock.advance(ms),
  sleep: ({ clock }, ms) => (clock.jump(ms), clock.advance(6 * SECOND)),
  watchElsewhere: ({ sandbox, others }, takeOver) =>
    attempt(() => others.push(sandbox.watchElsewhere({ takeOver, metadata: { channel: 'news' } }))),
  stopElsewhere: ({ others }) => others.splice(0).forEach((end) => end()),
  setLimit: (world, limit) => world.setLimit(limit),
  fault: ({ sandbox }, endpoint, effect) => sandbox.fault({ endpoint, ...effect }),
  async outage({ sandbox, clock }, ms) {
    sandbox.setOffline(true)
    await clock.advance(ms)
    sandbox.setOffline(false)
  },
  dropProfiles: ({ sandbox }) => sandbox.dropProfiles(),
  async race(world, first, microtasks, second) {
    const running = perform(world, first)
    for (let count = 0; count < microtasks; count++) await undefined
    await Promise.all([running, perform(world, second)])
  },
}

export function perform(world, [name, ...values]) {
  world.emit('step', name, ...values)
  if (name in IN_THE_WORLD) return IN_THE_WORLD[name](world, ...values)
  return IN_A_TAB[name](world, world.tabs[values[0] % world.tabs.length], ...values.slice(1))
}
