import type { Scene } from './driver.ts'

/** What the runs of one journey have shown so far, for its coverage. */
export interface Findings {
  /** The names of the transitions whose checks have held. */
  readonly passed: Set<string>
  /** The fields of its scene that each check has read. */
  readonly read: Map<string, Set<string | symbol>>
  /** The screens on which Sign in could not be pressed again. */
  readonly covering: Set<string>
}

export const noFindings = (): Findings => ({ passed: new Set(), read: new Map(), covering: new Set() })

/** The same scene, which notes each field that this check reads. */
export function watchReads({ read }: Findings, check: string, scene: Scene): Scene {
  const fields = read.get(check) ?? new Set()
  read.set(check, fields)
  return new Proxy(scene, {
    get(target, field) {
      fields.add(field)
      return Reflect.get(target, field)
    },
  })
}
