import { readdirSync, readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { createWorld } from '../support/world.ts'

const read = (path) => readFileSync(new URL(`../../docs/${path}`, import.meta.url), 'utf8')
const PAGE = read('start/migration.md')

/** The rows of the first table under a heading. A cell is its `quoted` parts, or else its text. */
function tableUnder(heading, page = PAGE) {
  const [table] = /^(\|.*\r?\n)+/m.exec(page.slice(page.indexOf(`# ${heading}`)))
  const cellsOf = (row) => row.split('|').slice(1, -1)
  const partsOf = (cell) => cell.match(/`[^`]+`/g)?.map((part) => part.slice(1, -1)) ?? [cell.trim()]
  return table
    .trim()
    .split('\n')
    .slice(2)
    .map((row) => cellsOf(row).map(partsOf))
}

describe('the migration page', () => {
  const statusIds = tableUnder('Status ids', read('reference/errors.md'))
  const levels = new Map(statusIds.flatMap(([ids, [level]]) => ids.map((id) => [id, level])))
  const failures = tableUnder("The service's codes").flatMap(([codes, [id], [errorCode]]) =>
    codes.map((code) => [code, id, errorCode]),
  )

  it.each(failures)('is right that %s gives %s and %s', async (code, errorId, errorCode) => {
    const world = createWorld()
    const app = await world.signedIn()
    world.sandbox.fault({ endpoint: 'authorize', error: code, times: Infinity })
    await world.failure(app.checkAuthorization('news'))
    expect(app.callsOf('tokenRequestFailed')).toEqual([['news', errorCode, expect.any(String)]])
    expect(app.callsOf('status').find(([{ resource }]) => resource)).toMatchObject([
      { errorId, level: levels.get(errorId), error: { code } },
    ])
  })

  it("converts a media token to the XML that Adobe's SDKs gave", async () => {
    const world = createWorld()
    const { mediaToken } = await (await world.signedIn()).play('Télé 📺')
    const [line] = /^const xml = .*/m.exec(PAGE)
    expect(new Function('mediaToken', `${line}; return xml`)(mediaToken)).toMatch(/^<signatureInfo>.*Télé 📺/s)
  })

  it('is right about the levels of degraded access and a TempPass', async () => {
    const world = createWorld()
    world.sandbox.degrade('EXAMPLE', 'cablevue', 'AuthNAll')
    const app = await world.launch()
    for (const providerId of ['temppass', 'cablevue']) {
      await app.signIn(providerId, { force: true })
      await app.play()
    }
    expect(app.callsOf('status').map(([{ errorId, level }]) => [errorId, level])).toEqual(
      ['N011', 'Z011', 'N010', 'Z010'].map((id) => [id, levels.get(id)]),
    )
  })
})

it('each example in the docs that installs the drop-in names sdk', () => {
  const docs = new URL('../../docs/', import.meta.url)
  const installs = [
    '../README.md',
    ...readdirSync(docs, { recursive: true }).filter((name) => /^(?!api-report).*\.md$/.test(name)),
  ]
    .flatMap((name) => readFileSync(new URL(name, docs), 'utf8').match(/```[^]*?```/g) ?? [])
    .filter((block) => /compat\.min\.js|installAccessEnabler\(/.test(block))
  expect(installs).not.toEqual([])
  expect(installs.filter((block) => !/\bsdk(=|: )[234]/.test(block))).toEqual([])
})
