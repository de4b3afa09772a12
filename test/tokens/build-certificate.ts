import { createPublicKey, sign, type KeyObject } from 'node:crypto'

function der(tag: number, ...parts: Uint8Array[]) {
  const content = Buffer.concat(parts)
  const { length } = content
  const header = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff]
  return Buffer.concat([Uint8Array.of(tag, ...header), content])
}

const sequence = (...parts: Uint8Array[]) => der(0x30, ...parts)
const hex = (digits: string) => Buffer.from(digits, 'hex')

/** A self-signed X.509 certificate in PEM. Node reads certificates but cannot make one. */
export function certificateOf(privateKey: KeyObject, version: 1 | 3) {
  const sha256WithRsa = sequence(der(0x06, hex('2a864886f70d01010b')), der(0x05))
  const name = sequence(der(0x31, sequence(der(0x06, hex('550403')), der(0x0c, Buffer.from('example.tv')))))
  const unsigned = sequence(
    version === 3 ? der(0xa0, der(0x02, hex('02'))) : hex(''),
    der(0x02, hex('01')),
    sha256WithRsa,
    name,
    sequence(der(0x17, Buffer.from('100101000000Z')), der(0x17, Buffer.from('110101000000Z'))),
    name,
    createPublicKey(privateKey).export({ type: 'spki', format: 'der' }),
  )
  const certificate = sequence(unsigned, sha256WithRsa, der(0x03, hex('00'), sign('sha256', unsigned, privateKey)))
  const lines = certificate.toString('base64').match(/.{1,64}/g)!
  return ['-----BEGIN CERTIFICATE-----', ...lines, '-----END CERTIFICATE-----\n'].join('\n')
}

/** A PKCS #7 bundle in DER, as a `.p7b` file holds. */
export function bundleOf(...certificates: Uint8Array[]) {
  const [signedData, data] = ['02', '01'].map((last) => der(0x06, hex(`2a864886f70d0107${last}`)))
  const content = sequence(der(0x02, hex('01')), der(0x31), sequence(data), der(0xa0, ...certificates), der(0x31))
  return sequence(signedData, der(0xa0, content))
}
