const DATE =
  /^(\d{4})[/-](\d\d)[/-](\d\d) (\d\d):([0-5]\d):([0-5]\d)[ _]{0,2}(?:GMT|(?:GMT[ _]?)?([+-])([01]\d):?([0-5]\d))$/

/** A whole number of milliseconds, or `undefined`. */
export function parseMilliseconds(text: string): number | undefined {
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined
}

/**
 * Epoch milliseconds from `2011/03/19 02:29:34 GMT +0200`, `2017-03-16 07:39:48 -0700` or digits, or `undefined`.
 * Engines disagree on these spellings, so `Date.parse` is not asked.
 */
export function parseInstant(text: string): number | undefined {
  const match = DATE.exec(text)
  if (!match) return parseMilliseconds(text)
  const [, year, month, day, hours, minutes, seconds, sign, offsetHours = 0, offsetMinutes = 0] = match
  const local = new Date(
    Date.UTC(Number(year), Number(month) - 1, Number(day), Number(hours), Number(minutes), Number(seconds)),
  )
  // `Date.UTC` rolls 30 February over into March.
  const exists = local.getUTCMonth() === Number(month) - 1 && local.getUTCDate() === Number(day)
  if (!exists) return undefined
  const offset = (Number(offsetHours) * 60 + Number(offsetMinutes)) * 60_000
  return local.getTime() + (sign === '-' ? offset : -offset)
}
