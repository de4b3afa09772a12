import assert from 'node:assert/strict'
import { createPublicKey } from 'node:crypto'
import { createAccessEnabler, memoryStorage } from '../../dist/index.js'
import { createSandbox } from '../../dist/sandbox.js'
import { verifyMediaToken } from '../../dist/tokens.js'
import { optionsFor, signIn } from './journey.ts'
import { timeInTurns } from './measure.ts'
import { compared, duration } from './table.ts'

const ALGORITHM = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' }
const ROUNDS = 2000

async function issueTokens(sandbox, count) {
  const tv = createAccessEnabler({ ...optionsFor(sandbox), storage: memoryStorage(), pacing: false })
  await tv.setRequestor('EXAMPLE')
  await signIn(tv, sandbox)
  const tokens = []
  while (tokens.length < count) tokens.push((await tv.getAuthorization('news')).mediaToken)
  tv.stop()
  return tokens
}

function signedBytesOf(token) {
  const [, signature, body] = Buffer.from(token, 'base64').toString().split('<signatureInfo>')
  return [Buffer.from(signature, 'base64'), Buffer.from(body)]
}

export async function verify() {
  const sandbox = createSandbox()
  const { publicKey } = sandbox
  // A token is good once, so each round, the warm-up's too, has its own.
  const tokens = await issueTokens(sandbox, 2 * ROUNDS)
  const signed = tokens.map(signedBytesOf)
  const spki = createPublicKey(publicKey).export({ type: 'spki', format: 'der' })
  const key = await crypto.subtle.importKey('spki', spki, ALGORITHM, false, ['verify'])

  const options = { publicKey, requestorId: 'EXAMPLE', resource: 'news' }
  const ours = async () => assert.equal((await verifyMediaToken(tokens.pop(), options)).status, 'VALID_TOKEN')
  const bare = async () => assert(await crypto.subtle.verify(ALGORITHM.name, key, ...signed.pop()))
  const [verifier, baseline] = await timeInTurns([ours, bare], ROUNDS)
  return [
    {
      figure: '`verifyMediaToken`',
      ...compared(duration, [verifier, baseline], 'a bare WebCrypto verify'),
    },
  ]
}
