import type { CompatOptions } from './types.ts'

const GLOBAL_NAME = 'tveEnablerSettings'
const TAG_SETTINGS = ['sdk', 'softwareStatement', 'environment', 'baseUrl', 'domainName', 'returnUrl', 'configAs']

function readGlobal(): CompatOptions {
  // An element with this id or name also shows on `window`, but never as its own property. Markup must not set these.
  if (!Object.prototype.hasOwnProperty.call(window, GLOBAL_NAME)) return {}
  const settings: unknown = Reflect.get(window, GLOBAL_NAME)
  if (settings === undefined || settings === null) return {}
  if (Object.prototype.toString.call(settings) === '[object Object]') return settings
  console.error(`tve-enabler: ${GLOBAL_NAME} must be an object, such as { sdk: 4, environment: 'staging' }.`)
  return {}
}

/** The query that the tag itself spells out. It is never resolved against the page, whose URL anyone can write. */
function queryOf(script: HTMLScriptElement): URLSearchParams {
  const [beforeFragment = ''] = (script.getAttribute('src') ?? '').split('#')
  const start = beforeFragment.indexOf('?')
  // A URL that was copied from markup into a string keeps its entities.
  return new URLSearchParams(start < 0 ? '' : beforeFragment.slice(start + 1).replace(/&amp;/g, '&'))
}

function readTag(script: HTMLScriptElement): CompatOptions {
  const options: Record<string, string> = {}
  const query = queryOf(script)
  for (const name of TAG_SETTINGS) {
    const value = (query.get(name) ?? script.dataset[name])?.trim()
    if (value) options[name] = value
  }
  return options
}

/** Each setting comes from the script's URL, else from its tag's `data-` attribute, else from `tveEnablerSettings`. */
export function readScriptOptions(): CompatOptions {
  // An element named `currentScript` would take this property's place.
  const script = document.currentScript
  return { ...readGlobal(), ...(script instanceof HTMLScriptElement && readTag(script)) }
}
