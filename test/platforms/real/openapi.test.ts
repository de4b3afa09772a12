// The gateway's OpenAPI file in the tools that teams give it to.
import { writeFileSync } from 'node:fs'
import { delimiter } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { openApi } from '../../gateway/openapi.ts'
import { run } from '../../package/commands.ts'
import { collectAnswers } from './gateway-answers.ts'
import { inApps, inModules, runNode } from './installed.ts'
import { ANDROID_JSON, kotlin } from './kotlin.ts'

const APP = 'generated-types'
/** The readers must be able to fail. */
const WRONG_ANSWERS = [
  { schema: 'PlayAnswer', body: { now: 1, result: { resource: 'news' } } },
  { schema: 'Pending', body: { now: 1, snapshot: { status: 'dozing' } } },
]

const write = (name, json) => writeFileSync(inApps(APP, name), JSON.stringify(json))

beforeAll(() => write('openapi.json', openApi))

it("Redocly's recommended rules find nothing", async () => {
  const offline = ['REDOCLY_TELEMETRY=off', 'REDOCLY_SUPPRESS_UPDATE_NOTICE=true']
  const lint = [inModules('.bin/redocly'), 'lint', '--extends', 'recommended', '--format', 'json', 'openapi.json']
  const { totals, problems } = JSON.parse(await run(inApps(APP), 'env', ...offline, process.execPath, ...lint))
  expect([problems, totals]).toEqual([[], { errors: 0, warnings: 0, ignored: 0 }])
})

describe("quicktype's types", () => {
  let answers

  function expectAllRead(output) {
    const lines = output.trim().split('\n')
    expect(lines.slice(0, answers.length).filter((line) => line !== 'read')).toEqual([])
    expect(lines.slice(answers.length).map((line) => line.split(':')[0])).toEqual(['PlayAnswer', 'Pending'])
  }

  it('are made, and have answers of each kind to read', async () => {
    await runNode(APP, 'generate.mjs')
    answers = await collectAnswers()
    write('answers.json', [...answers, ...WRONG_ANSWERS])
    const kinds = Object.keys(openApi.components.schemas).filter((name) => /Answer$|^(Pending|Failure)$/.test(name))
    expect(kinds.filter((kind) => !answers.some(({ schema }) => schema === kind))).toEqual(['OpenapiAnswer'])
  })

  it('compile as TypeScript, and read each answer', async () => {
    await runNode(APP, inModules('typescript/bin/tsc'))
    expectAllRead(await runNode(APP, 'read.mjs'))
  })

  it('compile as Kotlin, and read each answer', async () => {
    const { compile, java, library } = kotlin(inApps())
    const [sources, classes] = [['Api.kt', 'Read.kt'].map((name) => inApps(APP, name)), inApps(APP, 'classes')]
    await compile(...sources, '-classpath', ANDROID_JSON, '-d', classes)
    const classpath = [classes, ANDROID_JSON, library('kotlin-stdlib.jar'), library('kotlin-reflect.jar')]
    expectAllRead(await run(inApps(APP), java, '-classpath', classpath.join(delimiter), 'ReadKt'))
  })
})
