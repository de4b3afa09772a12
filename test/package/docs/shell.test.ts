import { execFileSync } from 'node:child_process'
import { expect, it } from 'vitest'
import { createProgram } from '../../../src/cli/program.ts'
import { manual, readText } from './pages.ts'

const { scripts } = JSON.parse(readText('package.json'))
const program = createProgram({ env: {} } as never, async () => {})
const variables = program.commands.flatMap(({ options }) =>
  options.map(({ long }) => `TVE_${long.slice(2).toUpperCase().replaceAll('-', '_')}`),
)

/** The scripts, commands, flags and variables that a shell sample uses and the project lacks. */
function unknownIn(code) {
  const text = code.replaceAll('\\\n', ' ').replace(/(^|\s)#.*/gm, '')
  const all = (pattern, within = text) => [...within.matchAll(pattern)].map((match) => match.slice(1))
  return [
    ...all(/npm run ([\w:-]+)/g).filter(([name]) => !scripts[name]),
    ...all(/\b(TVE_\w+)/g).filter(([name]) => !variables.includes(name)),
    ...all(/(?<!install )tve-enabler ([a-z-]+)([^|\n]*)/g).flatMap(([name, rest]) => {
      const command = program.commands.find((known) => known.name() === name)
      const flags = [...program.options, ...(command?.options ?? [])].map(({ long }) => long)
      return command ? all(/ (--[a-z-]+)/g, rest).filter(([flag]) => !flags.includes(flag)) : [name]
    }),
  ].flat()
}

const samples = manual.flatMap((page) => page.blocks).filter(({ language }) => language === 'sh')

it.each(samples)('a shell sample parses, and uses only what exists: $path line $line', ({ code }) => {
  execFileSync('bash', ['-n'], { input: code })
  expect(unknownIn(code)).toEqual([])
})

it('finds a script, a variable, a command and a flag that do not exist', () => {
  const code = 'npm run gone\nTVE_GONE=1 tve-enabler logn | tve-enabler verify --json \\\n  --redis x # --noted'
  expect(unknownIn(code)).toEqual(['gone', 'TVE_GONE', 'logn', '--redis'])
})
