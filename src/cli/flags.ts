import { InvalidArgumentError, Option, type Command } from 'commander'
import { badUsage } from './failure.ts'
import type { Host } from './host.ts'

/** The flags of the commands that are a client of the service. */
export interface ClientFlags {
  baseUrl?: string
  requestor?: string
  softwareStatement?: string
  domain?: string
  store?: string
  verbose?: boolean
  provider?: string
  activationUrl?: string
  redirectUrl?: string
  passIdentity?: string
}

/** An unset shell variable must not switch a setting or a check off in silence. */
export function nonEmpty(value: string): string {
  if (!value.trim()) throw new InvalidArgumentError('It is empty.')
  return value
}

export const wholeNumberUpTo =
  (most: number) =>
  (value: string): number => {
    if (/^\d+$/.test(value) && Number(value) <= most) return Number(value)
    throw new InvalidArgumentError(`Give a whole number from 0 to ${most}.`)
  }

/** A time with no zone would mean something else on each machine. */
export function instant(value: string): number {
  if (/^\d{12,15}$/.test(value)) return Number(value)
  const day = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/.exec(value)?.[1]
  // `Date` turns 30 February into a day in March.
  if (day && new Date(day).toJSON()?.startsWith(day) && !Number.isNaN(Date.parse(value))) return Date.parse(value)
  throw new InvalidArgumentError('Give epoch milliseconds, or a time with its zone such as 2026-01-31T12:00:00Z.')
}

export const variableOf = (flag: string): string => `TVE_${flag.slice(2).toUpperCase().replaceAll('-', '_')}`

/** Commander's own `env` would take an empty variable for a value. */
function orVariable(env: Host['env'], option: Option): Option {
  const variable = variableOf(`--${option.name()}`)
  // The help names the variable, and never shows its value.
  const value = env[variable]?.trim()
  return value ? option.default(value, `from ${variable}`) : option
}

/** A flag that a variable can stand in for. */
export const setting = (env: Host['env'], flags: string, description: string): Option =>
  orVariable(env, new Option(flags, description).argParser(nonEmpty))

/** The same for a flag with no value. It is `true`, or its variable's text. */
export const switchSetting = (env: Host['env'], flag: string, description: string): Option =>
  orVariable(env, new Option(flag, description))

const addToList = (value: string, earlier: unknown): string[] => [
  ...(Array.isArray(earlier) ? earlier : []),
  nonEmpty(value),
]

/** The same for a flag that may be repeated. */
export const listSetting = (env: Host['env'], flags: string, description: string): Option =>
  orVariable(env, new Option(flags, description).argParser(addToList))

/** Commander lets the last one win, so that a value which the user meant is dropped in silence. */
export function refuseRepeats(command: Command): void {
  for (const option of command.options) {
    if (option.isBoolean() || option.parseArg === addToList) continue
    let times = 0
    command.on(`option:${option.name()}`, () => {
      if (++times > 1) throw badUsage(`${option.long} is given twice, and takes one value.`)
    })
  }
}
