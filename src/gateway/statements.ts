import { isObject } from '../../adapters/shape.ts'
import { invalidArgument } from '../../machines/domain/errors.ts'
import type { Rule } from '../client/options.ts'
import type { GatewayOptions } from './types.ts'

/** The software statements of a gateway. */
export interface Statements {
  hasOneStatement: boolean
  statementFor(requestorId: string): string | undefined
}

const isText = (value: unknown): boolean => typeof value === 'string' && /\S/.test(value)

export const STATEMENT_RULE: Rule = [
  'text that is not empty, or an object with such a text for each requestor',
  (given: unknown): boolean => isText(given) || (isObject(given) && Object.values(given).every(isText)),
]

/** A statement has no white space of its own; files and mail add some. */
const tidy = (statement: string): string => statement.replace(/\s/g, '')

export function toStatements(given: GatewayOptions['softwareStatement'], requestorIds: string[]): Statements {
  const entries = typeof given === 'string' ? requestorIds.map((id) => [id, given] as const) : Object.entries(given)
  const statements = new Map(entries.map(([id, statement]) => [id.trim(), tidy(statement)]))
  const without = requestorIds.find((id) => !statements.has(id))
  if (without) throw invalidArgument(`softwareStatement has none for the requestor ${JSON.stringify(without)}.`)
  return { hasOneStatement: new Set(statements.values()).size === 1, statementFor: (id) => statements.get(id) }
}
