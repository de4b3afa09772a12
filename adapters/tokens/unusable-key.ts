import { EntitlementError } from '../../machines/domain/errors.ts'

const PASS_A_KEY =
  'Pass the contents of a file with an RSA public key or certificate: DER, or the PEM text from ' +
  '"-----BEGIN PUBLIC KEY-----" or "-----BEGIN CERTIFICATE-----" to its END line'

/** The keystore's name and password are those of Adobe's page on media tokens. */
const LIST_KEYSTORE = '`keytool -list -rfc -keystore media_token_keystore.jks -storepass 123456 > key.pem`'

/** A key that cannot be used. `cause` never quotes it, since it may be a private one. */
export function unusable(cause: string, fix = PASS_A_KEY): EntitlementError {
  const message = `Cannot use the public key: ${cause}. ${fix}.`
  return new EntitlementError('invalid_argument', message, { action: 'configuration' })
}

export const damagedKey = (): EntitlementError => unusable('it is damaged, or it is not an RSA key')

export const privateKey = (): EntitlementError => unusable('it is a private key')

export const keystore = (): EntitlementError =>
  unusable(
    'it is a keystore',
    `Run ${LIST_KEYSTORE} and pass key.pem. For a keystore that is not Adobe's, put in its own name and password`,
  )

export const archive = (): EntitlementError =>
  unusable(
    'it is a jar or zip archive',
    "With the name of Adobe's jar put in, run `jar xf mediatoken-verifier-VERSION.jar media_token_keystore.jks`, " +
      `then ${LIST_KEYSTORE} and pass key.pem`,
  )
