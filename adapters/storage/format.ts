/** Turns the records of one format version into those of the next. They are unchecked, and may be any JSON. */
export type Migration = (records: unknown[]) => unknown[]

/**
 * The first entry leads from version 1 to 2, so adding one raises the version. A new kind of record needs an entry
 * too, or older releases would set it aside as damage.
 */
const MIGRATIONS: readonly Migration[] = []

/** What could be read of one stored text. */
export interface Parsed<Item> {
  records: Item[]
  /** Some of the text was not a record. */
  isDamaged: boolean
  isNewer: boolean
}

/** JSON with one record to a line, so that damage to one leaves the others readable. */
export const serialise = (records: readonly unknown[]): string =>
  `{"version":${MIGRATIONS.length + 1},"records":[\n${records.map((record) => JSON.stringify(record)).join(',\n')}\n]}`

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** What is left of damaged text. A damaged line break leaves two records on one line. */
const salvage = (text: string): unknown[] =>
  text
    .split(/\n|,.?(?=\{"kind":)/)
    .map((line) => parseJson(line.replace(/,\s*$/, '')))
    .filter(Boolean)

export function parse<Item>(
  text: string,
  isRecord: (value: unknown) => value is Item,
  migrations = MIGRATIONS,
): Parsed<Item> {
  const whole: { version?: unknown; records?: unknown } = Object(parseJson(text.trim()))
  const stated = typeof whole.version === 'number' ? whole.version : /"version":\s*(\d+)/.exec(text)?.[1]
  const version = Number(stated) || 1
  const stored: unknown[] = Array.isArray(whole.records) ? whole.records : salvage(text)
  const migrated = migrations.slice(version - 1).reduce((records, migrate) => migrate(records), stored)
  const records = migrated.filter(isRecord)
  return {
    records,
    isDamaged: stored !== whole.records || records.length < migrated.length,
    isNewer: version > migrations.length + 1,
  }
}
