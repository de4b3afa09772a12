import { Buffer } from 'node:buffer'
import { generateKeyPairSync, sign, type KeyPairKeyObjectResult } from 'node:crypto'
import type { Service } from './state.ts'
import { toBase64 } from './wire.ts'

const keysBySize = new Map<number, KeyPairKeyObjectResult>()

/** Making a key is slow, so the sandboxes of a process share one, made when it is first needed. */
function keysOf(bits: number): KeyPairKeyObjectResult {
  if (!keysBySize.has(bits)) keysBySize.set(bits, generateKeyPairSync('rsa', { modulusLength: bits }))
  return keysBySize.get(bits)!
}

export const publicKeyOf = (service: Service): string =>
  keysOf(service.keyBits).publicKey.export({ type: 'spki', format: 'pem' }).toString()

/** Adobe wraps markup in CDATA, and leaves the `>` of an inner `]]>` between two sections. */
const xmlText = (text: string): string =>
  /[<>&]|^\s|\s$/.test(text) ? `<![CDATA[${text.replaceAll(']]>', ']]]]>><![CDATA[')}]]>` : text

export function issueMediaToken(service: Service, requestorId: string, providerId: string, resource: string): object {
  const now = service.clock.now()
  const ttl = service.world.lifetimes.mediaToken
  const claims = Object.entries({
    sessionGUID: service.newId(),
    requestorID: requestorId,
    resourceID: resource,
    ttl,
    issueTime: now,
    mvpdId: providerId,
  }).map(([name, value]) => `<${name}>${xmlText(String(value))}</${name}>`)
  const signed = `<shortAuthorizationToken>${claims.join('')}</shortAuthorizationToken>`
  const signature = sign('sha256', Buffer.from(signed), keysOf(service.keyBits).privateKey).toString('base64')
  // The second tag has no slash in Adobe's tokens either.
  const serializedToken = toBase64(`<signatureInfo>${signature}<signatureInfo>${signed}`)
  return { notBefore: now, notAfter: now + ttl, serializedToken }
}
