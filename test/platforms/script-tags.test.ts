import { parse, tokenizer } from 'acorn'
import { beforeAll, describe, expect, it } from 'vitest'
import { bundleForOldEngines, bundleScriptTag, scriptTags } from '../../scripts/build-script-tags.ts'
import { BACK_TO_CHROMIUM_53, LATER_BUILT_INS, LATER_WEB_GLOBALS, words } from './chromium-53.ts'
import { createRealm } from './realm.ts'

const scripts: Record<string, string> = {}
beforeAll(async () => {
  for (const name of Object.keys(scriptTags)) scripts[name] = await bundleScriptTag(name)
})

/** Chromium 53 parses all of ES2016, and none of ES2017. */
const ES2016 = { ecmaVersion: 2016, sourceType: 'script' } as const

/** The later built-ins that a script names and the polyfills do not add, also on paths that no test runs. */
function unmetNeeds(script: string): string[] {
  const run = createRealm({}, BACK_TO_CHROMIUM_53, scripts['tve-enabler-polyfills.min.js'])
  const code = Array.from(tokenizer(script, ES2016), ({ type, start, end }) =>
    ['string', 'template', 'regexp'].includes(type.label) ? '""' : script.slice(start, end),
  ).join(' ')
  const owners = { ...LATER_BUILT_INS, globalThis: `${LATER_BUILT_INS.globalThis} ${LATER_WEB_GLOBALS}` }
  // A method's name does not tell its owner, so a name that an older built-in has too cannot be judged here.
  const isOldMethod = (name: string) =>
    run(`[[], String.prototype, new Map(), Promise.resolve()].some((it) => '${name}' in it)`)
  const uses = Object.entries(owners).flatMap(([owner, names]) =>
    words(names).flatMap((name) => {
      if (run(`'${name}' in ${owner}`)) return []
      if (owner === 'globalThis') return [` ${name} `]
      if (!owner.includes('.')) return [` ${owner} . ${name} `]
      return isOldMethod(name) ? [] : [` . ${name} (`]
    }),
  )
  return [...new Set(uses.filter((use) => ` ${code} `.includes(use)).map((use) => use.replace(/[ (]/g, '')))]
}

describe.each(Object.keys(scriptTags))('%s', (name) => {
  it('is in syntax that Chromium 53 parses', () => {
    expect(() => parse(scripts[name], ES2016)).not.toThrow()
    // esbuild turns a pattern that is too new into a call, which parses anywhere and throws when it runs.
    for (const [, pattern, flags = '""'] of scripts[name].matchAll(/new RegExp\(("(?:\\.|[^"\\])*")(?:,("\w*"))?\)/g)) {
      const literal = String(new RegExp(...createRealm({})(`[${pattern}, ${flags}]`)))
      expect(() => parse(literal, ES2016), literal).not.toThrow()
    }
  })

  it('names no later built-in that lacks a polyfill', () => {
    expect(unmetNeeds(scripts[name])).toEqual([])
  })
})

describe('lowering await', () => {
  it('brackets an operand that holds `in`, which old V8 cannot parse bare', async () => {
    const script = await bundleForOldEngines("self.has = async (a) => await ('b' in a ? await ('c' in a) : 0)")
    expect(script.match(/yield ?\("\w"in /g)).toHaveLength(2)
    expect(await createRealm({}, script)('Promise.all([{ b: 1, c: 1 }, { b: 1 }, {}].map(has))')).toEqual([
      true,
      false,
      0,
    ])
  })
})

describe('the search for later built-ins', () => {
  it('finds globals, functions and methods, but not those with a polyfill or in a string', () => {
    const script = 'structuredClone(a.at(0)); Object.hasOwn(a.flat(), Object.values(a), "b.padStart(2)")'
    expect(unmetNeeds(script).sort()).toEqual(['.at', 'Object.hasOwn', 'structuredClone'])
  })
})

describe('tve-enabler.min.js', () => {
  it('adds one global, which holds the exports of the main entry', async () => {
    const run = createRealm({}, scripts['tve-enabler.min.js'])
    expect([...run('Object.keys(self)')].sort()).toEqual(['TveEnabler', 'self'])
    expect([...run('Object.keys(TveEnabler)')].sort()).toEqual(Object.keys(await import('tve-enabler')).sort())
  })

  it('carries the licence of XState', () => {
    expect(scripts['tve-enabler.min.js']).toMatch(/^xstate\n\n.*MIT License/m)
  })
})
