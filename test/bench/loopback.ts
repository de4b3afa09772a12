import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { createAccessEnabler, memoryStorage } from '../../dist/index.js'
import { optionsFor, signIn } from './journey.ts'
import { timeInTurns } from './measure.ts'
import { compared, duration } from './table.ts'

const SET_BY_FETCH = /^(host|connection|content-length|user-agent|accept-(encoding|language)|sec-.*)$/

async function timeAgainst(kind) {
  const server = fork(new URL('server.ts', import.meta.url), [kind])
  const hear = async () => (await once(server, 'message'))[0]
  const ask = (question) => (server.send(question), hear())
  const tv = createAccessEnabler({ ...optionsFor(await hear()), storage: memoryStorage(), pacing: false })
  try {
    await tv.setRequestor('EXAMPLE')
    await signIn(tv, { login: (url) => ask({ login: url }) })
    await tv.getAuthorization('news')

    const { url, method, body, headers: received } = await ask({})
    const headers = Object.fromEntries(Object.entries(received).filter(([name]) => !SET_BY_FETCH.test(name)))
    const bare = async () => (await fetch(url, { method, headers, body })).text()
    assert.match(await bare(), /serializedToken/)
    return await timeInTurns([() => tv.getAuthorization('news'), bare], 1500)
  } finally {
    tv.stop()
    server.disconnect()
  }
}

export async function loopback() {
  const row = (figure, [client, bare]) => ({
    figure,
    ...compared(duration, [client, bare], 'a bare `fetch`'),
  })
  const [client, bare] = await timeAgainst('sandbox')
  return [
    row('One authorization over loopback HTTP', [client, bare]),
    row('The same, from a server that does no work', await timeAgainst('instant')),
  ]
}
