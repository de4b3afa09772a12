import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { ROOT } from '../../bench/bundle.ts'

/** Imports of types count too: a circle of them also means that neither file can be read first. */
const importsOf = (path) =>
  ts
    .preProcessFile(readFileSync(join(ROOT, path), 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => posix.join(posix.dirname(path), fileName))

function circlesIn(imports) {
  const circles = []
  const visited = new Set()
  function visit(file, trail) {
    if (trail.includes(file)) return circles.push([...trail.slice(trail.indexOf(file)), file].join(' → '))
    if (visited.has(file)) return
    visited.add(file)
    for (const next of new Set(imports[file])) visit(next, [...trail, file])
  }
  for (const file of Object.keys(imports)) visit(file, [])
  return circles
}

it('no source file imports itself through others', () => {
  const files = ['machines', 'adapters', 'src', 'scripts'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((name) => /\.tsx?$/.test(name))
      .map((name) => posix.join(folder, name.replaceAll('\\', '/'))),
  )
  const imports = Object.fromEntries(files.map((path) => [path, importsOf(path)]))
  expect(imports['src/index.ts']).toContain('machines/domain/errors.ts')
  expect(circlesIn(imports)).toEqual([])
})

it('finds a circle, and does not take two ways to one file for one', () => {
  expect(circlesIn({ a: ['b', 'c'], b: ['d'], c: ['d'], d: [] })).toEqual([])
  expect(circlesIn({ a: ['b'], b: ['c'], c: ['b'] })).toEqual(['b → c → b'])
})
