// Makes types of each schema in openapi.json, as `quicktype -s schema 'openapi.json#/components/schemas/'` does.
import { readFileSync, writeFileSync } from 'node:fs'
import { InputData, JSONSchemaInput, quicktype } from 'quicktype-core'

const OUTPUTS = {
  'api.ts': ['typescript', {}],
  'Api.kt': ['kotlin', { 'just-types': true, 'acronym-style': 'original' }],
}

for (const [file, [lang, rendererOptions]] of Object.entries(OUTPUTS)) {
  // With no store of schemas, it can fetch nothing.
  const input = new JSONSchemaInput(undefined)
  const schema = readFileSync('openapi.json', 'utf8')
  await input.addSource({ name: 'api', uris: ['api#/components/schemas/'], schema })
  const inputData = new InputData()
  inputData.addInput(input)
  const { lines } = await quicktype({ inputData, lang, rendererOptions })
  writeFileSync(file, lines.join('\n'))
}
