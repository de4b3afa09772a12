import { base64 } from './encoding.ts'
import { MIN_SECRET_LENGTH } from './limits.ts'

const REDACTED = '[redacted]'

/** A character by its number, as URLs, JSON and HTML write it, also when escaped twice. */
const NUMBERED_CHARACTER = /%(?:25)*([\da-f]{2})|\\u([\da-f]{4})|&(?:amp;)*#(x[\da-f]+|\d+);/gi
const NEITHER_LETTER_NOR_DIGIT = /&(?:amp;)*[a-z]+;|\\[nrt]|[^a-z\d]/g

/** The letters and digits of a text, which are the same however it was escaped, wrapped or capitalised. */
const essenceOf = (text: string): string =>
  text
    .replace(NUMBERED_CHARACTER, (_, inUrl?: string, inJson?: string, inHtml?: string) =>
      String.fromCharCode(Number(inHtml ? `0${inHtml}` : `0x${inUrl ?? inJson}`)),
    )
    .toLowerCase()
    .replace(NEITHER_LETTER_NOR_DIGIT, '')

/** Parses an answer and cuts out each secret that it echoes, since errors and profiles reach snapshots and logs. */
export function parseWithoutSecrets(json: string, given: readonly (string | undefined)[]): unknown {
  const secrets = [...new Set(given)].filter(
    (secret): secret is string => !!secret && secret.length >= MIN_SECRET_LENGTH,
  )
  const essences = [...secrets, ...secrets.map(base64)]
    .map(essenceOf)
    .filter((essence) => essence.length >= MIN_SECRET_LENGTH / 2)
  const showsSecret = (text: string): boolean => {
    const essence = essenceOf(text)
    return essences.some((secret) => essence.includes(secret))
  }
  if (!showsSecret(json)) return JSON.parse(json)

  return JSON.parse(json, (key, value: unknown) => {
    if (showsSecret(key)) return undefined
    if (typeof value !== 'string') return value
    const rest = secrets.reduce((text, secret) => text.split(secret).join(REDACTED), value)
    // Where a secret in another spelling begins and ends is not known, so the whole text goes.
    return showsSecret(rest) ? REDACTED : rest
  })
}
