import type { SandboxProvider } from '../sandbox/index.ts'

const PROVIDER_COUNT = 1000

const FEATURED: SandboxProvider[] = [
  { id: 'cablevue', displayName: 'CableVue' },
  { id: 'skyband', displayName: 'SkyBand' },
  { id: 'fiberline', displayName: 'FiberLine', hasLogoutPage: false },
  { id: 'temppass', displayName: 'Free preview', tempPass: {} },
  { id: 'telecable', displayName: 'Télécâble du Nord' },
  { id: 'obrien', displayName: "O'Brien & Sons <HD>" },
]

const STEMS = 'Alder Amber Birch Cedar Clover Copper Elm Falcon Granite Hazel Juniper Maple Otter Pine Quartz Willow'
const PLACES = 'Bay Creek Falls Harbor Hills Lake Ridge Valley'
const TRADES = 'Broadband Cable Co-op Fiber Link Satellite Telecom TV'

const regional = STEMS.split(' ').flatMap((stem) =>
  PLACES.split(' ').flatMap((place) => TRADES.split(' ').map((trade) => `${stem} ${place} ${trade}`)),
)

/** Made-up providers, in the numbers that a national broadcaster lists. */
export const PROVIDERS: SandboxProvider[] = [
  ...FEATURED,
  ...regional.map((displayName) => ({ id: displayName.toLowerCase().replaceAll(' ', '-'), displayName })),
].slice(0, PROVIDER_COUNT)

/** A square monogram. The sandbox's own logos spell the name, which the picker already shows. */
export function logoOf(providerId: string | undefined): string | undefined {
  const index = PROVIDERS.findIndex(({ id }) => id === providerId)
  const name = PROVIDERS[index]?.displayName
  if (!name) return undefined
  const initials = name.match(/\p{Lu}/gu)?.slice(0, 2) ?? []
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
<rect width="32" height="32" rx="8" fill="hsl(${(220 + index * 47) % 360} 55% 36%)"/>
<text x="16" y="20.5" text-anchor="middle" font-family="sans-serif" font-size="13" font-weight="700" fill="#fff">${initials.join('')}</text>
</svg>`
}
