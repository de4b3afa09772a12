import { bundle, bundleClient } from './bundle.ts'
import { compared, exactBytes } from './table.ts'

/** What each size is held against: the sign-in clients that front-end teams know. */
const TARGETS = [
  { figure: 'Size of the client, gzipped', external: [], peer: ['@supabase/auth-js', 'GoTrueClient'], limit: 1.3 },
  { figure: 'The same, XState external', external: ['xstate'], peer: ['oidc-client-ts', 'UserManager'], limit: 1 },
] as const

export const size = () =>
  Promise.all(
    TARGETS.map(async ({ figure, external, peer: [specifier, name], limit }) => {
      const [client, baseline] = await Promise.all([bundleClient({ external }), bundle(specifier, name)])
      return {
        figure,
        ...compared(exactBytes, [client.gzipped, baseline.gzipped], `\`${name}\``),
        target: `≤ ${limit}×`,
        met: client.gzipped <= limit * baseline.gzipped,
      }
    }),
  )
