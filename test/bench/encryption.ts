// What `encryptionKeys` adds to a play. The store is in memory, and the service's answer is a stored one.
import assert from 'node:assert/strict'
import { createGateway, memoryGatewayStore } from '../../dist/gateway.js'
import { createSandbox } from '../../dist/sandbox.js'
import { cpuTime, timeInTurns } from './measure.ts'
import { bytes, compared, duration } from './table.ts'

const PLAYS_A_ROUND = 300
const ROUNDS = 11

async function prepare(encryptionKeys?) {
  const [sandbox, memory] = [createSandbox(), memoryGatewayStore()]
  let permit, record
  const gateway = createGateway({
    baseUrl: sandbox.baseUrl,
    softwareStatement: sandbox.softwareStatement,
    domainName: 'example.tv',
    requestorIds: ['EXAMPLE'],
    redirectUrls: ['https://example.tv/'],
    pacing: false,
    encryptionKeys,
    http: async (request) =>
      request.body?.includes('news') ? (permit ??= sandbox.http(request)) : sandbox.http(request),
    store: { ...memory, swap: (...given) => ((record = given[2]), memory.swap(...given)) },
  })
  async function post(path, body, secret = '') {
    const init = { method: 'POST', headers: { authorization: `Bearer ${secret}` }, body: JSON.stringify(body) }
    return (await gateway.fetch(new Request(`http://localhost/v1/${path}`, init), { ip: '192.0.2.1' })).json()
  }
  const { secret } = await post('devices', { flow: 'second-screen' })
  const call = (route, body = {}) => post(`requestors/EXAMPLE/${route}`, body, secret)
  const play = async (resource) => assert.ok((await call('play', { resource })).result)
  sandbox.activate((await call('login', { providerId: 'cablevue' })).snapshot.code)
  await call('status')
  for (const resource of ['movies', 'kids', 'news']) await play(resource)

  async function round() {
    for (let count = 0; count < PLAYS_A_ROUND; count++) await play('news')
  }
  return { round, recordBytes: Buffer.byteLength(record) }
}

export async function encryption() {
  const both = [await prepare([Buffer.alloc(32).toString('base64')]), await prepare()]
  const rounds = both.map(({ round }) => round)
  const cpu = (await timeInTurns(rounds, ROUNDS, cpuTime)).map((ms) => ms / PLAYS_A_ROUND)
  const sizes = both.map(({ recordBytes }) => recordBytes)
  return [
    { figure: 'CPU time of a play, with no network', ...compared(duration, cpu, 'in plain text') },
    { figure: "A device's record", ...compared(bytes, sizes, 'in plain text') },
  ]
}
