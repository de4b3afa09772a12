import { authorizationMachine, initMachine, logoutMachine, secondScreenMachine } from 'tve-enabler/machines'
import { authenticationMachine, signInMachine } from 'tve-enabler/machines'
import { describe, expect, it } from 'vitest'
import { createActor, fromPromise, toPromise } from 'xstate'
import { createWorld } from '../support/world.ts'

/** The ports of a client, for machines that run with no parent. */
function portsOf(world, app) {
  const notices = []
  const ports = { ...app.actor.getSnapshot().context.ports, notify: (notice) => notices.push(notice) }
  const start = (machine, input) => createActor(machine, { input: { ports, ...input }, clock: world.clock }).start()
  return { notices, start, run: (machine, input) => world.finish(toPromise(start(machine, input))) }
}

describe('each machine runs alone', () => {
  it('init', async () => {
    const world = createWorld()
    const { run } = portsOf(world, await world.launch())
    expect(await run(initMachine)).toEqual({ error: undefined })
  })

  async function logIn(machine) {
    const world = createWorld()
    const { start, notices } = portsOf(world, await world.launch())
    const actor = start(machine)
    actor.send({ type: 'authentication.requested' })
    actor.send({ type: 'provider.selected', providerId: 'orbit' })
    await world.clock.advance(0)
    actor.send({ type: 'url.received', url: world.sandbox.login(notices.at(-1).url), callId: 1 })
    await world.clock.advance(0)
    return actor.getSnapshot()
  }

  it('sign-in', async () => {
    expect((await logIn(signInMachine)).matches({ settled: 'signedIn' })).toBe(true)
  })

  it('authentication', async () => {
    expect((await logIn(authenticationMachine)).matches('signedIn')).toBe(true)
  })

  it('second-screen', async () => {
    const world = createWorld()
    const app = await world.launch()
    const { run } = portsOf(world, app)
    const code = (await app.beginLogin()).url.split('/').at(-1)
    world.sandbox.activate(code)
    const { value } = await run(secondScreenMachine, { login: { code, expiresAt: world.clock.now() + 60_000 } })
    expect(value.providerId).toBe('cablevue')
  })

  it('authorization, also with a step of its own provided', async () => {
    const world = createWorld()
    const { run } = portsOf(world, await world.signedIn())
    const input = { resource: 'news', maySignIn: false }
    expect((await run(authorizationMachine, input)).value.source).toBe('mvpd')
    const authorize = fromPromise(async () => ({ source: 'provided', expiresAt: 1 }))
    expect((await run(authorizationMachine.provide({ actors: { authorize } }), input)).value.source).toBe('provided')
  })

  it('logout', async () => {
    const world = createWorld()
    const { run } = portsOf(world, await world.signedIn())
    await run(logoutMachine)
    expect(world.sandbox.profiles()).toEqual([])
  })
})
