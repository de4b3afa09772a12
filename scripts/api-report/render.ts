import { fileURLToPath } from 'node:url'
import { format } from 'prettier'
import { specifierOf } from '../entries.ts'
import type { Declaration, EntryApi } from './read-api.ts'

export const REPORT_FOLDER = fileURLToPath(new URL('../../docs/api-report', import.meta.url))

async function section(title: string, declarations: Declaration[]): Promise<string[]> {
  if (!declarations.length) return []
  const source = declarations.map(({ text }) => text).join('\n\n')
  const code = await format(source, { parser: 'typescript', semi: false, singleQuote: true, printWidth: 120 })
  return [`## ${title}`, `\`\`\`ts\n${code}\`\`\``]
}

/** One entry point's page of the report. */
export async function renderReport({ name, exported, referenced }: EntryApi): Promise<string> {
  const paragraphs = [
    `# \`${specifierOf(name)}\``,
    'Written by `npm run api-report`, and compared with the built package in CI.',
    ...(exported.length ? await section('Exports', exported) : ['This entry point exports nothing.']),
    ...(await section('Referred to by the exports, but not exported', referenced)),
  ]
  return `${paragraphs.join('\n\n')}\n`
}
