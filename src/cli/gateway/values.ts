// A variable's text passes no parser of Commander's, so these read both it and a flag's.
import type { Pacing } from '../../../adapters/pass/settings.ts'
import { MAX_TIMER_MS } from '../../../machines/domain/limits.ts'
import { badUsage, quote } from '../failure.ts'

export function toWhole(flag: string, text?: string): number | undefined {
  if (text === undefined) return undefined
  if (/^\s*\d+\s*$/.test(text) && Number(text) <= MAX_TIMER_MS) return Number(text)
  throw badUsage(`${flag} must be a whole number, with no unit. It is ${quote(text)}.`)
}

export function toPacing(flag: string, text?: string): Pacing | false | undefined {
  if (text === undefined) return undefined
  if (/^\s*(off|false)\s*$/i.test(text)) return false
  const [, burst, intervalMs] = /^\s*([1-9]\d{0,8})\s*\/\s*([1-9]\d{0,8})\s*$/.exec(text) ?? []
  if (burst) return { burst: Number(burst), intervalMs: Number(intervalMs) }
  throw badUsage(`${flag} must be off, or such as 10/1000: ten at once, then one each 1000 ms. It is ${quote(text)}.`)
}

export function toSwitch(variable: string, given?: boolean | string): boolean | undefined {
  if (typeof given !== 'string') return given
  if (/^(true|1|yes|on)$/i.test(given)) return true
  if (/^(false|0|no|off)$/i.test(given)) return false
  throw badUsage(`${variable} must be true or false. It is ${quote(given)}.`)
}

/** `createGateway` checks the names, and the range of each value. */
export function toLimits(entries: string[]): Record<string, number> {
  const limits = new Map<string, number>()
  for (const entry of entries) {
    const [, name, value] = /^(\w+)=(\d*\.?\d+)$/.exec(entry) ?? []
    if (!name) throw badUsage(`--limit must be such as openRequests=4000, with no unit. It has ${quote(entry)}.`)
    if (limits.has(name)) throw badUsage(`--limit is given twice for ${name}.`)
    limits.set(name, Number(value))
  }
  return Object.fromEntries(limits)
}
