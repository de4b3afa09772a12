import { checkKeys, checkText } from './checks.ts'
import type { JourneyNames } from './types.ts'

const NAMES: JourneyNames = {
  requestorId: 'EXAMPLE',
  domainName: 'example.tv',
  provider: { id: 'cablevue', displayName: 'CableVue' },
  pass: { id: 'temppass', displayName: 'Free preview' },
  included: ['news', 'movies', 'kids', 'music', 'weather'],
  excluded: ['premium', 'sports'],
}

export function readNames(given: Partial<JourneyNames>): JourneyNames {
  checkKeys('names', given, [...Object.keys(NAMES), 'otherProvider'])
  const names = { ...NAMES, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) }
  for (const key of ['requestorId', 'domainName'] as const) checkText(`names.${key}`, names[key])
  const keysById = new Map<string, string>()
  for (const key of ['provider', 'pass', 'otherProvider'] as const) {
    const named = names[key]
    if (named === undefined) continue
    checkKeys(`names.${key}`, named, ['id', 'displayName'])
    checkText(`names.${key}.id`, named.id)
    checkText(`names.${key}.displayName`, named.displayName)
    const twin = keysById.get(named.id)
    if (twin) throw new TypeError(`names.${twin} and names.${key} must have different ids.`)
    keysById.set(named.id, key)
  }
  for (const key of ['included', 'excluded'] as const) {
    if (!Array.isArray(names[key]) || !names[key].length) throw new TypeError(`names.${key} must list a resource.`)
    names[key].forEach((resource, at) => checkText(`names.${key}[${at}]`, resource))
  }
  const inBoth = names.included.find((resource) => names.excluded.includes(resource))
  if (inBoth) throw new TypeError(`${JSON.stringify(inBoth)} is in both names.included and names.excluded.`)
  return names
}
