import { bundle, bundleClient } from './bundle.ts'
import { compared, exactBytes } from './table.ts'

/** What each size is set beside: the sign-in clients that front-end teams know. */
const COMPARISONS = [
  { figure: 'Size of the client, gzipped', external: [], peer: ['@supabase/auth-js', 'GoTrueClient'] },
  { figure: 'The same, XState external', external: ['xstate'], peer: ['oidc-client-ts', 'UserManager'] },
] as const

export const size = () =>
  Promise.all(
    COMPARISONS.map(async ({ figure, external, peer: [specifier, name] }) => {
      const [client, baseline] = await Promise.all([bundleClient({ external }), bundle(specifier, name)])
      return { figure, ...compared(exactBytes, [client.gzipped, baseline.gzipped], `\`${name}\``) }
    }),
  )
