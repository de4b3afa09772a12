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
  checkKeys('names', given, Object.keys(NAMES))
  const names = { ...NAMES, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) }
  for (const key of ['requestorId', 'domainName'] as const) checkText(`names.${key}`, names[key])
  for (const key of ['provider', 'pass'] as const) {
    checkKeys(`names.${key}`, names[key], ['id', 'displayName'])
    checkText(`names.${key}.id`, names[key].id)
    checkText(`names.${key}.displayName`, names[key].displayName)
  }
  if (names.provider.id === names.pass.id) throw new TypeError('names.provider and names.pass must have different ids.')
  for (const key of ['included', 'excluded'] as const) {
    if (!Array.isArray(names[key]) || !names[key].length) throw new TypeError(`names.${key} must list a resource.`)
    names[key].forEach((resource, at) => checkText(`names.${key}[${at}]`, resource))
  }
  const inBoth = names.included.find((resource) => names.excluded.includes(resource))
  if (inBoth) throw new TypeError(`${JSON.stringify(inBoth)} is in both names.included and names.excluded.`)
  return names
}
