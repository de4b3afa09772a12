import { invalidArgument } from '../machines/domain/errors.ts'
import { NOT_XML } from './xml-characters.ts'

/** What a provider is told about a channel or one of its programmes. A field that is `null` or blank is left out. */
export interface MrssFields {
  /** The channel's id, as agreed with the providers. One that authorizes by channel sees only this. */
  channel: string
  /** The programme's title. */
  title?: string | null
  /** The programme's id. */
  guid?: string | number | null
  /**
   * For parental controls. `G`, `PG`, `PG-13`, `R` and `NC-17` get the scheme `urn:mpaa`, `adult` and `nonadult` get
   * `urn:simple`, and any other text, such as `TV-14`, gets `urn:v-chip`. An object names its own scheme.
   */
  rating?: string | { scheme: string; value: string } | null
}

const FIELDS = ['channel', 'title', 'guid', 'rating']
const NAMESPACE = 'http://search.yahoo.com/mrss/'

/** Empty for a value that is absent. Adobe advises against CDATA in a preauthorization, so this uses entities. */
function escaped(field: string, value: unknown): string {
  if (value === undefined || value === null) return ''
  if (typeof value !== 'string') throw invalidArgument(`The ${field} of mrss must be text.`)
  if (value.trim() === '') return ''
  const index = value.search(NOT_XML)
  if (index >= 0) {
    const code = `000${value.charCodeAt(index).toString(16).toUpperCase()}`.slice(-4)
    throw invalidArgument(`The ${field} of mrss has the character U+${code}, which XML cannot hold. Remove it.`)
  }
  // A parser would read a bare carriage return as a line feed.
  return value.replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/>/g, '&gt;').replace(/\r/g, '&#13;')
}

function required(field: string, value: unknown): string {
  const text = escaped(field, value)
  if (!text) throw invalidArgument(`The ${field} of mrss is missing or empty.`)
  return text
}

const element = (name: string, content: string): string => content && `<${name}>${content}</${name}>`

function schemeOf(rating: string): string {
  if (/^(G|PG|PG-?13|R|NC-?17)$/i.test(rating)) return 'urn:mpaa'
  return /^(non)?adult$/i.test(rating) ? 'urn:simple' : 'urn:v-chip'
}

function ratingElement(rating: MrssFields['rating']): string {
  const hasOwnScheme = !!rating && typeof rating === 'object'
  const value = hasOwnScheme ? required('rating.value', rating.value) : escaped('rating', rating)
  const scheme = hasOwnScheme ? required('rating.scheme', rating.scheme) : schemeOf(value.trim())
  return value && `<media:rating scheme="${scheme.replace(/"/g, '&quot;')}">${value}</media:rating>`
}

/**
 * The Media RSS text of a resource. The same fields always give the same text, so a server can build it again to check
 * a media token.
 *
 * @throws An `EntitlementError` with the code `invalid_argument`, when a field is wrong.
 * @example
 * await tv.getAuthorization(mrss({ channel: 'news', title: 'Law & Order', guid: 'ep-101', rating: 'TV-14' }))
 */
export function mrss(fields: MrssFields): string {
  if (!fields || typeof fields !== 'object') throw invalidArgument("mrss takes an object, such as { channel: 'news' }.")
  // A misspelt rating would otherwise switch parental controls off.
  const unknown = Object.keys(fields).find((name) => !FIELDS.includes(name))
  if (unknown !== undefined) {
    throw invalidArgument(`mrss has no field ${JSON.stringify(unknown)}. Its fields are ${FIELDS.join(', ')}.`)
  }

  const { channel, title, guid } = fields
  const channelTitle = element('title', required('channel', channel))
  const id = Number.isSafeInteger(guid) ? String(guid) : guid
  const programme = element('title', escaped('title', title)) + element('guid', escaped('guid', id))
  const rating = ratingElement(fields.rating)
  const details = programme ? element('item', programme + rating) : rating
  const namespace = rating && ` xmlns:media="${NAMESPACE}"`
  return `<rss version="2.0"${namespace}>${element('channel', channelTitle + details)}</rss>`
}
