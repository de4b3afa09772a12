import { performance } from 'node:perf_hooks'
import { stripVTControlCharacters } from 'node:util'
import type { Scene } from '../driver.ts'
import { Mismatch, type Fault } from '../failure.ts'
import { NEW_DEVICE } from '../model/facts.ts'
import { playIn, type Move, type Position } from '../model/position.ts'
import { isBuiltIn } from '../model/vocabulary.ts'
import { leaveBehind, leftoversEnded, leaveForNextRun } from '../runner/leftovers.ts'
import { Abandoned, type Test } from '../runner/test.ts'
import { atMost } from '../runner/waiting.ts'
import type { Settings } from '../settings.ts'
import { createApp } from './app.ts'
import { clientOf } from './client.ts'
import { checkEvidence, waitAfter } from './expectations.ts'
import { GATEWAY_PATH } from './gateway.ts'
import { localStage } from './local-stage.ts'
import { pageText, quoteScreen } from './page.ts'
import { suspendActWarnings } from './react-act.ts'
import { sceneOf } from './scene.ts'
import { servedStage } from './served-stage.ts'
import { sightsAt } from './sights.ts'
import { PERFORMERS, type Controls } from './steps.ts'
import { createWire } from './wire.ts'

/** One viewer, on a new device, with a new sandbox. `take` and `check` reject with a `Mismatch`. */
export interface Run {
  take(move: Move): Promise<void>
  /** Resolves to the real time for which the checks had to be tried again. */
  check(move: Move, patienceMs: number): Promise<number>
  /** Takes down what is known of a move that failed. Call it before `close`. */
  toFault(move: Move, mismatch: Mismatch): Promise<Fault>
  close(): Promise<void>
}

/** How long the report of a failure waits for `driver.describe`. */
const DESCRIBE_MS = 1000

const OUT_OF_TIME = "The test's time ran out while the kit waited for this. If the app is only slow, allow more."

export async function startRun(settings: Settings, test: Test): Promise<Run> {
  await leftoversEnded()
  test.signal.throwIfAborted()

  const { driver, names, flow, parts, custom } = settings
  const wire = createWire()
  const app = createApp(settings, test)
  const stage = settings.serve
    ? await servedStage(settings, wire, driver.advance && app.advance)
    : await localStage(settings, wire)
  const { sandbox, recorder } = stage
  const connection = { baseUrl: sandbox.baseUrl, softwareStatement: sandbox.softwareStatement }
  const restoreActWarnings = suspendActWarnings()

  const moves: Move[] = []
  let resource = ''
  let before = wire.counts()
  let closing: Promise<void> | undefined

  const sceneAt = (at: Position, { step }: Move): Scene => ({
    ...sceneOf(at, names, sandbox, wire),
    ...app.handles(),
    step,
    resource,
    mediaToken: wire.mediaTokens.slice(before.mediaTokens).at(-1) ?? '',
  })

  const launch = (url?: string): Promise<void> =>
    app.launch(() => {
      const options = {
        ...(settings.gateway ? { gatewayUrl: sandbox.baseUrl + GATEWAY_PATH } : connection),
        flow,
        ...(parts.includes('promotionalPass') && { tempPassIdentity: { email: 'viewer-hash' } }),
        ...stage.appOptions(() => moves.at(-1)?.to.context ?? NEW_DEVICE),
      }
      const createClient = (own = {}) => clientOf({ ...options, ...own })
      return { options, createClient, requestorId: names.requestorId, url, now: stage.now(), sandbox }
    })

  const launchPhone = (): Promise<void> =>
    app.launchPhone({ options: { ...connection, requestorId: names.requestorId, ...stage.phoneOptions() }, sandbox })

  function perform(move: Move): unknown {
    const { step } = move
    const scene = sceneAt(move.from, move)
    if (!isBuiltIn(step)) return app.act(`custom.steps.${step}.do`, () => custom.steps.get(step)?.do(scene))
    const act: Controls['act'] = (action, changes) =>
      app.act(`do.${action}`, () => driver.do[action]?.({ ...sceneAt(move.from, move), ...changes }))
    return PERFORMERS[step]({ settings, stage, scene, act, launch, launchPhone })
  }

  async function look(move: Move): Promise<void> {
    const now = wire.counts()
    checkEvidence(move, {
      newCodes: now.codes - before.codes,
      newMediaTokens: now.mediaTokens - before.mediaTokens,
      newLogoutUrls: now.logoutUrls - before.logoutUrls,
      polls: stage.polls(),
      clientStatus: stage.clientStatus(),
      sandbox,
    })
    for (const { name, expected, check } of sightsAt(move.to, settings)) {
      const verdict = await app.look(name, () => check?.(sceneAt(move.to, move)), expected)
      if (verdict === false || verdict === null) throw new Mismatch(name, `${name} returned ${verdict}.`, { expected })
    }
  }

  async function describeSeen(move: Move): Promise<string> {
    let text = settings.serve ? undefined : pageText()
    const describing = app.look(
      'describe',
      async () => (text = (await driver.describe?.(sceneAt(move.to, move))) ?? text),
    )
    await atMost(DESCRIBE_MS, describing)
    const status = stage.clientStatus()
    const findings = [
      text !== undefined && `the screen says ${quoteScreen(String(text))}`,
      status && `the client's status is ${status}`,
    ]
    return findings.filter(Boolean).join(', and ') || 'nothing that the kit can read (driver.describe would tell)'
  }

  function close(closeApp: () => Promise<void> = app.close): Promise<void> {
    test.signal.removeEventListener('abort', abandon)
    return (closing ??= closeApp().finally(stage.close).finally(restoreActWarnings))
  }

  function abandon(): void {
    const isLate = test.signal.reason instanceof Abandoned && test.signal.reason.isLate
    const closed = isLate ? close(async () => {}) : close()
    leaveBehind(Promise.allSettled([closed, app.idle()]))
    // A launch that is under way now may yet start an app.
    leaveForNextRun(app.close)
  }

  if (test.signal.aborted) abandon()
  else test.signal.addEventListener('abort', abandon)

  return {
    async take(move) {
      moves.push(move)
      before = wire.counts()
      const asked = playIn(settings, move)
      if (asked !== 'nothing') resource = names[asked][0] ?? ''
      recorder.mark(`${moves.length}. ${move.step}`)
      try {
        await perform(move)
        await stage.settle(waitAfter(move))
      } catch (cause) {
        if (cause instanceof Mismatch || test.signal.aborted) throw cause
        // The sandbox refuses a dead code, and the clock passes on what a timer of the app throws.
        throw new Mismatch('world', String(cause), { cause })
      }
    },
    async check(move, patienceMs) {
      if (move.to.value === 'closed') return 0
      const began = performance.now()
      for (let waited = 0; ; waited = performance.now() - began) {
        try {
          await look(move)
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
    async toFault(move, mismatch) {
      const onScreen = sightsAt(move.to, settings).filter(({ name }) => name !== 'always')
      const expected = `${mismatch.expected ?? (onScreen.map((sight) => sight.expected).join(', and ') || 'no error')}.`
      const seen = `${mismatch.seen ?? (await describeSeen(move))}.`
      const detail = stripVTControlCharacters(`${mismatch.message}\nExpected: ${expected}\nSeen: ${seen}`)
      recorder.mark(`${moves.length}. ${move.step} failed`, { failed: true, detail })
      return { moves: [...moves], move, mismatch, expected, seen, trace: recorder.getTrace() }
    },
    close: () => close(),
  }
}
