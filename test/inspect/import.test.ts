import { importTrace } from 'tve-enabler/inspect'
import { describe, expect, it } from 'vitest'
import { exchange, record } from './recording.ts'

const { recorder, actor } = record()
actor.send({ type: 'resume', resource: `Télé "5" 📺 it's \\` })
await exchange(recorder, {}, { error: 'invalid_client' }, 400)
const trace = recorder.getTrace()
const text = recorder.exportTrace()
const pretty = JSON.stringify(trace, null, '\t').replaceAll('\n', '\r\n')

function edited(edit) {
  const copy = JSON.parse(text)
  edit(copy)
  return JSON.stringify(copy)
}

describe('importing a trace', () => {
  it.each([
    ['as exported', text],
    ['as bytes', new TextEncoder().encode(text).buffer],
    ['with a byte-order mark', Buffer.from(`\ufeff${text}\r\n`)],
    ['as text with a byte-order mark', `\ufeff${text}`],
    ['reformatted with CRLF', Buffer.from(pretty)],
    ['in UTF-16', Buffer.from(`\ufeff${pretty}`, 'utf16le')],
    ['in big-endian UTF-16 without a mark', Buffer.from(pretty, 'utf16le').swap16()],
    ['saved in a Windows code page', Buffer.from(text, 'latin1')],
    ['in the code fence of a bug report', `\`\`\`json\r\n${text}\r\n\`\`\`\r\n`],
    ['encoded twice by a logger', JSON.stringify(text)],
    ['copied from a console in quotes', `'${text.replace(/[\\']/g, '\\$&')}'`],
  ])('gives the recording back %s', (_, file) => {
    expect(importTrace(file)).toEqual(trace)
  })

  it.each([
    ['is empty', ' \n', 'The file is empty'],
    ['has a prompt after it', `${text}\n$ `, `other text after its first ${text.length} characters`],
    ['holds two traces', `${text}\n${text}`, 'other text after'],
    ['has a trailing comma', `${text.slice(0, -1)},}`, 'not valid JSON'],
    ['is a web page', '<html></html>', 'starts with "{"'],
    ['is an archive', Uint8Array.of(0x1f, 0x8b, 8, 0), 'neither UTF-8 nor UTF-16'],
    ['lacks a comma', text.replace(',', ' '), 'not valid JSON'],
    ['is other JSON', '{"log":{}}', 'JSON, but not a trace'],
    ['is null', 'null', 'JSON, but not a trace'],
    ['is newer', edited((t) => (t.version = 2)), 'version 2, and this release reads 1'],
    ['lacks a part', edited((t) => delete t.charts), 'charts is missing'],
    ['has a wrong type', edited((t) => (t.entries[1].time = 'noon')), 'entries.1.time should be number'],
    ['lacks a chart', edited((t) => (t.entries[1].chart = 7)), 'entries.1 names a chart that is not in the file'],
    ['lacks a state', edited((t) => t.entries[0].states.push('x')), 'entries.0 names an unknown state'],
    ['lacks a transition', edited((t) => t.entries[0].transitions.push(99)), 'names an unknown transition'],
    ['is shuffled', edited((t) => t.entries.reverse()), 'entries.1 is out of order'],
    ['has a state inside itself', edited((t) => (t.charts[0].states[1].parent = 'player.idle')), 'follow its parent'],
    ['has a loose arrow', edited((t) => t.charts[0].transitions[0].targets.push('x')), 'to an unknown state'],
    ['has a huge chart', edited((t) => (t.charts[0].states = Array(201).fill(t.charts[0].states[0]))), 'more than 200'],
    ['nests without end', text.replace('"data":', `"data":${'['.repeat(9999)}${']'.repeat(9999)},"x":`), 'too deeply'],
    ['is over the limit', new Uint8Array(32 * 1024 * 1024 + 1), 'larger than 32 MiB'],
    ['was not read first', new Blob([text]), 'await file.arrayBuffer()'],
  ])('names the cause when the file %s', (_, file, cause) => {
    expect(() => importTrace(file)).toThrow(cause)
  })

  it.each([
    ['plain', text],
    ['quoted', JSON.stringify(text)],
  ])('says that a %s trace is cut off, wherever the cut falls', (_, whole) => {
    for (let lost = 1; lost <= 400; lost++) expect(() => importTrace(whole.slice(0, -lost))).toThrow('is cut off')
  })
})
