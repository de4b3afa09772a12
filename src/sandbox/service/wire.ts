import { Buffer } from 'node:buffer'
import type { HttpResponse } from '../../../machines/domain/platform.ts'

/** A request as the service sees it. */
export interface Call {
  method: string
  url: URL
  /** Names are in lower case. */
  headers: Record<string, string>
  body: string | undefined
}

export type Fields = Record<string, unknown>

const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/

export const json = (status: number, body: unknown): HttpResponse => ({
  status,
  headers: { 'content-type': 'application/json;charset=UTF-8' },
  body: JSON.stringify(body),
})

export const htmlAnswer = (status: number, body: string): HttpResponse => ({
  status,
  headers: { 'content-type': 'text/html' },
  body,
})

export const toBase64 = (text: string): string => Buffer.from(text).toString('base64')

/** Node's decoder skips what it does not understand, so the text must survive the way back. */
export function fromBase64(encoded: string | undefined): string | undefined {
  if (!encoded || !BASE64.test(encoded)) return undefined
  const text = Buffer.from(encoded, 'base64').toString()
  return toBase64(text) === encoded ? text : undefined
}

export const asFields = (value: unknown): Fields | undefined =>
  typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Fields) : undefined

export function parseFields(text: string | undefined): Fields | undefined {
  if (text === undefined) return undefined
  try {
    return asFields(JSON.parse(text))
  } catch {
    return undefined
  }
}

export const isText = (value: unknown): value is string => typeof value === 'string' && value !== ''

const hasType = (call: Call, type: string): boolean =>
  call.headers['content-type']?.split(';')[0]?.trim().toLowerCase() === type

export const jsonBody = (call: Call): Fields | undefined =>
  hasType(call, 'application/json') ? parseFields(call.body) : undefined

export const formBody = (call: Call): URLSearchParams | undefined =>
  hasType(call, 'application/x-www-form-urlencoded') ? new URLSearchParams(call.body) : undefined

/** The decoded segments of a path. One that cannot be decoded is left as it came, and so names nothing. */
export function segmentsOf(url: URL): string[] {
  return url.pathname
    .replace(/^\/|\/$/g, '')
    .split('/')
    .map((segment) => {
      try {
        return decodeURIComponent(segment)
      } catch {
        return segment
      }
    })
}

export const apiPath = (...segments: string[]): string => `/api/v2/${segments.map(encodeURIComponent).join('/')}`
