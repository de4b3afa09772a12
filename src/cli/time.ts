const UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const

/** Such as `2026-01-01 12:30:00 UTC (in 30 minutes)`. */
export function describeInstant(instant: number, now: number): string {
  const date = new Date(instant)
  if (Number.isNaN(date.getTime())) return `${instant} ms after 1970`
  const [unit, ms] = UNITS.find(([, length]) => Math.abs(instant - now) >= 2 * length) ?? (['second', 1000] as const)
  const distance = new Intl.RelativeTimeFormat('en').format(Math.round((instant - now) / ms), unit)
  return `${date.toISOString().replace('T', ' ').slice(0, -5)} UTC (${distance})`
}

/** Such as `29:59`. */
export function minutesAndSeconds(ms: number): string {
  const seconds = Math.max(0, Math.ceil(ms / 1000))
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`
}
