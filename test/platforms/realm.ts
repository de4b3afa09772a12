import { createContext, runInContext } from 'node:vm'

/** A JavaScript world of its own, with the language, `self` and `globals`, but nothing of the web or of Node. */
export function createRealm(globals: object, ...scripts: string[]) {
  const context = createContext({ ...globals })
  const run = (script: string) => runInContext(script, context)
  for (const script of ['var self = this', ...scripts]) run(script)
  return run
}
