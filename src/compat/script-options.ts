import type { CompatOptions } from './types.ts'

const SETTINGS = ['environment', 'baseUrl', 'domainName', 'returnUrl', 'configAs']

/** Reads `?baseUrl=…` and its siblings from the script's URL, or else `data-base-url` and its siblings from its tag. */
export function readScriptOptions(script: HTMLScriptElement | null): CompatOptions {
  const options: Record<string, string> = {}
  if (!script) return options
  const query = new URL(script.src, location.href).searchParams
  for (const name of SETTINGS) {
    const value = (query.get(name) ?? script.dataset[name])?.trim()
    if (value) options[name] = value
  }
  return options
}
