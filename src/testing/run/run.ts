import { stripVTControlCharacters } from 'node:util'
import type { Scene } from '../driver.ts'
import { Mismatch, type Fault } from '../failure.ts'
import type { Findings } from '../findings.ts'
import { NEW_DEVICE } from '../model/facts.ts'
import { builtInStepOf, playIn, type Move, type Position } from '../model/position.ts'
import { leaveBehind, leftoversEnded, leaveForNextRun } from '../runner/leftovers.ts'
import { Abandoned, type Test } from '../runner/test.ts'
import type { Settings } from '../settings.ts'
import { createApp } from './app.ts'
import { createConditions } from './conditions.ts'
import { checkEvidence, waitAfter } from './expectations.ts'
import { createLauncher } from './launcher.ts'
import { localStage } from './local-stage.ts'
import { createPlays } from './plays.ts'
import { suspendActWarnings } from './react-act.ts'
import { sceneOf } from './scene.ts'
import { servedStage } from './served-stage.ts'
import { keepsViewerWaiting, sightsAfter, sightsWhileWaiting } from './sights.ts'
import type { Stage } from './stage.ts'
import { PERFORMERS } from './steps.ts'
import { createWire } from './wire.ts'
import { createWitness } from './witness.ts'
import { providerOf } from './world.ts'

/** One viewer, on a new device, with a new sandbox. `take` and `check` reject with a `Mismatch`. */
export interface Run {
  take(move: Move, patienceMs: number): Promise<void>
  /** Resolves to the real time for which the checks had to be tried again. */
  check(move: Move, patienceMs: number): Promise<number>
  /** Takes down what is known of a move that failed. Call it before `close`. */
  toFault(move: Move, mismatch: Mismatch): Promise<Fault>
  close(): Promise<void>
}

/** Checks that say nothing of what a step should bring about. */
const ASIDES = ['always', 'see.idle', 'see.noError', 'see.padlocks']

export async function startRun(settings: Settings, test: Test, findings: Findings): Promise<Run> {
  await leftoversEnded()
  test.signal.throwIfAborted()

  const { driver, names, custom } = settings
  const moves: Move[] = []
  const wire = createWire(() => stage.moment())
  const app = createApp(settings, test)
  const stage: Stage = settings.serve
    ? await servedStage(settings, wire, driver.advance && app.advance)
    : await localStage(settings, wire)
  const { sandbox, recorder } = stage
  const launcher = createLauncher(settings, app, stage, () => moves.at(-1)?.to.context ?? NEW_DEVICE)
  const witness = createWitness(settings, test, app, stage, findings)
  const setConditions = createConditions(sandbox, names)
  const plays = createPlays(settings)
  const restoreActWarnings = suspendActWarnings()

  let resource = ''
  const counts = () => ({ ...wire.counts(), calls: stage.calls.length })
  let before = counts()
  /** The session of the stream that was playing as the step began. */
  let streamId: string | undefined
  let closing: Promise<void> | undefined

  const takingsIn = (move: Move) => plays.judge(move, wire.mediaTokens.slice(before.mediaTokens))

  const sceneAt = (at: Position, { step }: Move): Scene => ({
    ...sceneOf(at, names, sandbox, wire),
    ...app.handles(),
    step,
    resource,
    mediaToken: wire.mediaTokens.slice(before.mediaTokens).at(-1)?.text ?? '',
  })

  async function seeWaiting(move: Move, patienceMs: number): Promise<void> {
    await stage.settle({ ms: 0, isSlow: false })
    const sights = sightsWhileWaiting(settings, move, takingsIn(move).isWatching)
    await witness.patiently(() => witness.confirm(sights, [sceneAt(move.from, move)]), patienceMs)
  }

  async function perform(move: Move, patienceMs: number): Promise<unknown> {
    const step = builtInStepOf(move)
    const scene = sceneAt(move.from, move)
    if (!step) return app.act(`custom.steps.${move.step}.do`, () => custom.steps.get(move.step)?.do(scene))
    return PERFORMERS[step]({
      settings,
      stage,
      scene,
      facts: move.from.context,
      launcher,
      act: (action, changes) =>
        app.act(`do.${action}`, () => driver.do[action]?.({ ...sceneAt(move.from, move), ...changes })),
      seeWaiting: () => seeWaiting(move, patienceMs),
      noteCovered: () => findings.covering.add(scene.screen),
    })
  }

  async function look(move: Move): Promise<void> {
    const { plays: newMediaTokens, candidates, isWatching } = takingsIn(move)
    checkEvidence(move, {
      newLogins: wire.logins.slice(before.logins).map(({ providerId }) => providerId),
      providerId: providerOf(names, move.to.context).id,
      newMediaTokens,
      keepsStream: sandbox.streams().some(({ id }) => id === streamId),
      newLogoutUrls: wire.logoutUrls.length - before.logoutUrls,
      calls: stage.calls.slice(before.calls),
      polls: stage.polls(),
      clientStatus: stage.clientStatus(),
      sandbox,
    })
    const scene = sceneAt(move.to, move)
    const scenes = candidates.length ? candidates.map((mediaToken) => ({ ...scene, mediaToken })) : [scene]
    await witness.confirm(sightsAfter(settings, moves, isWatching), scenes)
  }

  function close(closeApp: () => Promise<void> = launcher.close): Promise<void> {
    test.signal.removeEventListener('abort', abandon)
    return (closing ??= closeApp().finally(stage.close).finally(restoreActWarnings))
  }

  function abandon(): void {
    const isLate = test.signal.reason instanceof Abandoned && test.signal.reason.isLate
    const closed = isLate ? close(async () => {}) : close()
    leaveBehind(Promise.allSettled([closed, app.idle()]))
    // A launch that is under way now may yet start an app.
    leaveForNextRun(launcher.close)
  }

  if (test.signal.aborted) abandon()
  else test.signal.addEventListener('abort', abandon)

  return {
    async take(move, patienceMs) {
      moves.push(move)
      before = counts()
      streamId = move.from.context.player === 'playing' ? sandbox.streams().at(-1)?.id : undefined
      const asked = playIn(settings, move)
      if (asked !== 'nothing') resource = names[asked][0] ?? ''
      plays.begin(move, stage.moment())
      recorder.mark(`${moves.length}. ${move.step}`)
      try {
        setConditions(move)
        await perform(move, patienceMs)
        if (keepsViewerWaiting(move)) await seeWaiting(move, patienceMs)
        await stage.settle(waitAfter(settings, move))
      } catch (cause) {
        if (cause instanceof Mismatch || test.signal.aborted) throw cause
        // The sandbox refuses a dead code, and the clock passes on what a timer of the app throws.
        throw new Mismatch('world', String(cause), { cause })
      }
    },
    check: async (move, patienceMs) =>
      move.to.value === 'closed' ? 0 : witness.patiently(() => look(move), patienceMs),
    async toFault(move, mismatch) {
      const onScreen = sightsAfter(settings, moves, false).filter(({ name }) => !ASIDES.includes(name))
      const expected = `${mismatch.expected ?? (onScreen.map((sight) => sight.expected).join(', and ') || 'no error')}.`
      const seen = `${mismatch.seen ?? (await witness.describe(sceneAt(move.to, move)))}.`
      const detail = stripVTControlCharacters(`${mismatch.message}\nExpected: ${expected}\nSeen: ${seen}`)
      recorder.mark(`${moves.length}. ${move.step} failed`, { failed: true, detail })
      return { moves: [...moves], move, mismatch, expected, seen, trace: recorder.getTrace() }
    },
    close: () => close(),
  }
}
