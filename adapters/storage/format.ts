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

export function parse<Item>(
  text: string,
  isRecord: (value: unknown) => boolean,
  migrations = MIGRATIONS,
): Parsed<Item> {
  const whole = parseJson(text.trim()) as { version?: unknown; records?: unknown } | null | undefined
  const version = Number(typeof whole?.version === 'number' ? whole.version : /"version":\s*(\d+)/.exec(text)?.[1]) || 1
  const isWhole = Array.isArray(whole?.records)
  const found = migrations.slice(version - 1).reduce(
    (records, migrate) => migrate(records),
    isWhole
      ? (whole!.records as unknown[])
      : // A damaged line break leaves two records on one line.
        text
          .split(/\n|,.?(?=\{"kind":)/)
          .map((line) => parseJson(line.replace(/,\s*$/, '')))
          .filter(Boolean),
  )
  const records = found.filter(isRecord) as Item[]
  return { records, isDamaged: !isWhole || records.length < found.length, isNewer: version > migrations.length + 1 }
}
