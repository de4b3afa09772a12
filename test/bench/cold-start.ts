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

async function clientApp() {
  const { storage, options } = await signedInDevice({ providers: 1000 })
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

/** With no JIT compiler, like the engines of many TVs. */
export async function coldStart() {
  const folder = mkdtempSync(join(tmpdir(), 'tve-cold-start-'))
  try {
    const launches = [await clientApp(), await peerApp()].map(({ which, script, device }) => {
      const files = [join(folder, `${which}.js`), join(folder, `${which}.json`)]
      writeFileSync(files[0], script.code)
      writeFileSync(files[1], JSON.stringify(device))
      return () => Number(execFileSync(process.execPath, ['--jitless', CHILD, which, ...files], { stdio: 'pipe' }))
    })
    const rounds = Array.from({ length: LAUNCHES }, () => launches.map((launch) => launch()))
    const [client, peer] = launches.map((_, index) => median(rounds.map((round) => round[index])))
    return [
      {
        figure: 'Cold start to a restored sign-in, 1,000 providers',
        ...compared(duration, [client, peer], '`GoTrueClient`'),
      },
    ]
  } finally {
    rmSync(folder, { recursive: true })
  }
}
