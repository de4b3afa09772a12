import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { bundle } from './bundle.ts'
import { signedInDevice } from './clients.ts'
import { median } from './measure.ts'
import { compared, duration } from './table.ts'

const LAUNCHES = 41
const CHILD = fileURLToPath(new URL('cold-start-child.js', import.meta.url))

async function clientApp(providers) {
  const { storage, options } = await signedInDevice({ providers })
  return {
    which: 'client',
    script: await bundle('./dist/index.js', 'createAccessEnabler', { format: 'cjs' }),
    device: { items: Object.fromEntries(storage.items), options },
  }
}

/** Signed in with a small session, which is the peer's best case. */
async function peerApp() {
  const session = { access_token: 'a', refresh_token: 'r', expires_at: Date.now() / 1000 + 3600, user: { id: 'u' } }
  return {
    which: 'peer',
    script: await bundle('@supabase/auth-js', 'GoTrueClient', { format: 'cjs' }),
    device: {
      items: { session: JSON.stringify(session) },
      options: { url: 'https://login.invalid', storageKey: 'session', autoRefreshToken: false },
    },
  }
}

/** The phases of each app's launches, which take turns. With no JIT compiler, like the engines of many TVs. */
function launchInTurns(apps) {
  const folder = mkdtempSync(join(tmpdir(), 'tve-cold-start-'))
  try {
    const launches = apps.map(({ which, script, device }, index) => {
      const files = [join(folder, `${index}.js`), join(folder, `${index}.json`)]
      writeFileSync(files[0], script.code)
      writeFileSync(files[1], JSON.stringify(device))
      const command = ['--jitless', CHILD, which, ...files]
      return () => JSON.parse(execFileSync(process.execPath, command, { stdio: 'pipe', encoding: 'utf8' }))
    })
    const rounds = Array.from({ length: LAUNCHES }, () => launches.map((launch) => launch()))
    return launches.map((_, index) => rounds.map((round) => round[index]))
  } finally {
    rmSync(folder, { recursive: true })
  }
}

export async function coldStart() {
  const app = await clientApp(1000)
  const peekApp = { ...app, which: 'peek', script: await bundle('./dist/peek.js', 'peekSnapshot', { format: 'cjs' }) }
  const [longList, shortList, peek, peer] = launchInTurns([app, await clientApp(1), peekApp, await peerApp()])
  const whole = ({ read, create, restore }) => read + create + restore
  const row = (figure, client, timeOf) => ({
    figure,
    ...compared(
      duration,
      [client, peer].map((launches) => median(launches.map(timeOf))),
      '`GoTrueClient`',
    ),
  })
  return [
    row('To a restored sign-in, 1,000 providers', longList, whole),
    row('Of that: reading the script', longList, ({ read }) => read),
    row('Of that: creating the client', longList, ({ create }) => create),
    row('Of that: restoring', longList, ({ restore }) => restore),
    row('To a restored sign-in, one provider', shortList, whole),
    row('To `signedIn` by `peekSnapshot`, 1,000 providers', peek, whole),
  ]
}
