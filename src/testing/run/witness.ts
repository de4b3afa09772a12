import { performance } from 'node:perf_hooks'
import type { Scene } from '../driver.ts'
import { Mismatch } from '../failure.ts'
import { watchReads, type Findings } from '../findings.ts'
import type { Test } from '../runner/test.ts'
import { atMost } from '../runner/waiting.ts'
import type { Settings } from '../settings.ts'
import type { App } from './app.ts'
import { pageText, quoteScreen } from './page.ts'
import type { Sight } from './sights.ts'
import type { Stage } from './stage.ts'

/** How long the report of a failure waits for `driver.describe`. */
const DESCRIBE_MS = 1000

const OUT_OF_TIME = "The test's time ran out while the kit waited for this. If the app is only slow, allow more."

/** Looks at the app of one run. */
export interface Witness {
  /** Rejects with a `Mismatch`, unless each sight's check holds for one of the scenes. */
  confirm(sights: readonly Sight[], scenes: readonly Scene[]): Promise<void>
  /** Tries `look` until it finds no mismatch, and resolves to the real time that this took. */
  patiently(look: () => Promise<void>, patienceMs: number): Promise<number>
  describe(scene: Scene): Promise<string>
}

export function createWitness(settings: Settings, test: Test, app: App, stage: Stage, findings: Findings): Witness {
  async function see({ name, expected, check }: Sight, scene: Scene): Promise<void> {
    const verdict = await app.look(name, () => check?.(watchReads(findings, name, scene)), expected)
    if (verdict === false || verdict === null) throw new Mismatch(name, `${name} returned ${verdict}.`, { expected })
  }

  async function seeInAny(sight: Sight, [scene, ...others]: readonly Scene[]): Promise<void> {
    try {
      if (scene) await see(sight, scene)
    } catch (error) {
      if (!others.length) throw error
      await seeInAny(sight, others)
    }
  }

  return {
    async confirm(sights, scenes) {
      for (const sight of sights) await seeInAny(sight, scenes)
    },
    async patiently(look, patienceMs) {
      const began = performance.now()
      for (let waited = 0; ; waited = performance.now() - began) {
        try {
          await look()
          return waited
        } catch (mismatch) {
          if (waited >= patienceMs || !(mismatch instanceof Mismatch)) throw mismatch
          if (waited > 0 && test.hasKnownLimit && test.msLeft() <= 0) {
            throw new Mismatch(mismatch.culprit, `${mismatch.message}\n${OUT_OF_TIME}`, mismatch)
          }
        }
        await stage.pause()
        test.signal.throwIfAborted()
      }
    },
    async describe(scene) {
      let text = settings.serve ? undefined : pageText()
      await atMost(
        DESCRIBE_MS,
        app.look('describe', async () => (text = (await settings.driver.describe?.(scene)) ?? text)),
      )
      const status = stage.clientStatus()
      const facts = [
        text !== undefined && `the screen says ${quoteScreen(String(text))}`,
        status && `the client's status is ${status}`,
      ]
      return facts.filter(Boolean).join(', and ') || 'nothing that the kit can read (driver.describe would tell)'
    },
  }
}
