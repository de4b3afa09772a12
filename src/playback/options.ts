import { isObject } from '../../adapters/shape.ts'
import { invalidArgument } from '../../machines/domain/errors.ts'
import { MAX_RESOURCE_BYTES } from '../../machines/domain/limits.ts'
import type { StreamMetadata } from '../../machines/domain/streams.ts'
import { exceedsBytes } from '../../machines/domain/utf8.ts'
import { BASE_URL, checkFields, checkValue, CONNECTION_RULES, FLAG, TEXT, type Rule } from '../client/options.ts'
import type { PlaybackClient, PlaybackOptions } from './types.ts'

const { http: FUNCTION, clock, inspect } = CONNECTION_RULES

const CLIENT: Rule = [
  'what createAccessEnabler or connectAccessEnabler returns',
  (client: PlaybackClient) => typeof client.takeWaitingPlay === 'function',
]
const ORIGIN: Rule = ['an https origin such as CONCURRENCY_ENVIRONMENTS.production, or http on loopback', BASE_URL[1]]
const METADATA: Rule = [
  'an object of texts, numbers and flags',
  (value) => isObject(value) && Object.values(value).every((entry) => Object(entry) !== entry),
]

export function checkOptions(client: PlaybackClient, options: PlaybackOptions): void {
  checkValue('client', client, CLIENT)
  checkFields('options', options, { onAuthorization: FUNCTION, concurrency: ['an object', isObject], clock, inspect })
  checkValue('onAuthorization', options.onAuthorization, FUNCTION)
  if (!options.concurrency) return
  checkFields('concurrency', options.concurrency, {
    baseUrl: ORIGIN,
    applicationId: TEXT,
    metadata: [`${METADATA[0]}, or a function`, (value) => FUNCTION[1](value) || METADATA[1](value)],
    required: FLAG,
    http: FUNCTION,
  })
  checkValue('concurrency.baseUrl', options.concurrency.baseUrl, ORIGIN)
  checkValue('concurrency.applicationId', options.concurrency.applicationId, TEXT)
}

/** Gives a copy, which the app's later changes do not reach. */
export function checkMetadata(metadata: StreamMetadata | undefined): StreamMetadata {
  checkValue('metadata', metadata ?? {}, METADATA)
  if (!exceedsBytes(Object.entries(metadata ?? {}).join(), MAX_RESOURCE_BYTES)) return { ...metadata }
  throw invalidArgument('The metadata is over the limit of 64 KiB.')
}
