import type { History } from './history.ts'

const without = (list, at, count = 1) => [...list.slice(0, at), ...list.slice(at + count)]

/** Each way to leave out one field or one entry of a setup, however deep. */
function* plainer(value) {
  if (typeof value !== 'object') return
  const isList = Array.isArray(value)
  for (const key of Object.keys(value).reverse()) {
    const { [key]: field, ...others } = value
    if (isList ? value.length > 1 : key !== 'apps') yield isList ? without(value, +key) : others
    for (const smaller of plainer(field)) yield Object.assign(isList ? [...value] : { ...value }, { [key]: smaller })
  }
}

function* smaller({ setup, steps }: History) {
  for (let count = steps.length; count >= 1; count >>= 1) {
    for (let at = steps.length - count; at >= 0; at -= count) yield { setup, steps: without(steps, at, count) }
  }
  for (const [at, [name, first, , second]] of steps.entries()) {
    if (name === 'race') yield { setup, steps: steps.toSpliced(at, 1, first, second) }
  }
  for (const less of plainer(setup)) yield { setup: less, steps }
}

/** Leaves out steps and settings for as long as the history still does what is looked for. */
export async function shrink(history: History, stillDoes: (history: History) => Promise<boolean>) {
  for (const candidate of smaller(history)) if (await stillDoes(candidate)) return shrink(candidate, stillDoes)
  return history
}
