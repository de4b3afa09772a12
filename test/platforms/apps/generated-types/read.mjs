// Reads each answer with the generated converter, which throws on a value that its type does not allow.
import { readFileSync } from 'node:fs'
import api from './api.js'

for (const { schema, body } of JSON.parse(readFileSync('answers.json', 'utf8'))) {
  try {
    api.Convert[`to${schema}`](JSON.stringify(body))
    console.log('read')
  } catch (error) {
    console.log(`${schema}: ${error.message}`)
  }
}
