import { shorten } from '../../trace/scrub.ts'
import { fieldOf, type TraceData } from '../../trace/trace.ts'

/** A sentence at the top of the view, in two parts. */
export interface Summary {
  /** Where the viewer is, and for how long. */
  where: string
  /** Why, with the punctuation that joins it on. */
  why: string
  isTrouble: boolean
}

/** A part of such a sentence. */
export interface Reason {
  text: string
  isTrouble: boolean
}

export const calm = (text: string): Reason => ({ text, isTrouble: false })
export const trouble = (text: string): Reason => ({ text, isTrouble: true })

export function textAt(data: TraceData | undefined, ...path: string[]): string | undefined {
  const value = fieldOf(data, ...path)
  return typeof value === 'string' ? shorten(value) : undefined
}

/** Gives the first reason that is trouble, or else the first. */
export function sentence(where: string, reasons: (Reason | undefined)[]): Summary {
  const reason = reasons.find((found) => found?.isTrouble) ?? reasons.find(Boolean)
  return { where, why: reason ? `; ${reason.text}.` : '.', isTrouble: !!reason?.isTrouble }
}

/** The code and the message of a snapshot's error. */
export function errorText(snapshot: TraceData | undefined): string | undefined {
  const [code, message] = [textAt(snapshot, 'error', 'code'), textAt(snapshot, 'error', 'message')]
  return code && message ? `${code} (${message.replace(/\.$/, '')})` : code
}
