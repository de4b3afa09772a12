import { performance } from 'node:perf_hooks'
import type { Scene } from '../driver.ts'
import { blame, Mismatch } from '../failure.ts'
import { NEW_DEVICE } from '../model/facts.ts'
import type { Move, Position } from '../model/position.ts'
import type { Outcome, Screen } from '../model/vocabulary.ts'
import type { Settings } from '../settings.ts'
import { checkEvidence, waitAfter } from './expectations.ts'
import { localStage } from './local-stage.ts'
import { servedStage } from './served-stage.ts'
import { warnIfStalled } from './stall.ts'
import { PERFORMERS, type Controls } from './steps.ts'
import { createWire } from './wire.ts'
import { providerOf } from './world.ts'

/** One viewer, on a new device, with a new sandbox. `take` and `check` reject with a `Mismatch`. */
export interface Run {
  take(move: Move): Promise<void>
  check(move: Move): Promise<void>
  close(): Promise<void>
}

export async function startRun(settings: Settings): Promise<Run> {
  const { driver, names, flow, parts } = settings
  const wire = createWire()
  /** Boxed, since a driver's `launch` may well return nothing. */
  let running: { app: unknown } | undefined
  let opened: { phone: unknown } | undefined
  let facts = NEW_DEVICE
  let resource = ''
  let before = { codes: 0, mediaTokens: 0, logoutUrls: 0 }
  let polls: number | undefined

  const advanceApp = async (ms: number): Promise<unknown> =>
    running && blame('advance', () => driver.advance!({ app: running!.app, ms }))
  const stage = settings.serve
    ? await servedStage(settings, wire, driver.advance && advanceApp)
    : localStage(settings, wire)
  const { sandbox } = stage
  const connection = { baseUrl: sandbox.baseUrl, softwareStatement: sandbox.softwareStatement }

  function sceneAt({ value, context }: Position): Scene {
    const code = wire.codes.at(-1) ?? ''
    const onPass = context.access === 'pass'
    const loginPath = `/api/v2/authenticate/${encodeURIComponent(names.requestorId)}/${code}`
    const path = value === 'providerLogout' ? wire.logoutUrls.at(-1) : code && loginPath
    return {
      app: running?.app,
      phone: opened?.phone,
      provider: onPass && value === 'signedIn' ? names.pass : providerOf(names, context),
      resource,
      mediaToken: wire.mediaTokens.slice(before.mediaTokens).at(-1) ?? '',
      code,
      url: path ? sandbox.baseUrl + path : '',
      channels: [...names.included, ...names.excluded].map((channel) => ({
        resource: channel,
        locked: !onPass && names.excluded.includes(channel),
      })),
      outcome: context.outcome,
      sandbox,
    }
  }

  /** A driver in this process can reach the client, and so can wait for it by mistake. */
  function drive(culprit: string, run: () => unknown): Promise<unknown> {
    const work = blame(culprit, run)
    return settings.serve ? work : warnIfStalled(culprit, work)
  }

  async function closeApp(isLast: boolean): Promise<void> {
    const ended = running
    if (ended) await blame('close', () => driver.close?.({ ...ended, isLast }))
  }

  async function closePhone(): Promise<void> {
    const ended = opened
    opened = undefined
    if (ended) await blame('closePhone', () => driver.closePhone?.(ended))
  }

  async function launch(url?: string): Promise<void> {
    await closeApp(false)
    const options = {
      ...connection,
      flow,
      ...(parts.includes('promotionalPass') && { tempPassIdentity: { email: 'viewer-hash' } }),
      ...stage.appOptions(() => facts),
    }
    const start = { options, requestorId: names.requestorId, url, isFirst: !running, now: stage.now(), sandbox }
    running = { app: await drive('launch', () => driver.launch(start)) }
  }

  async function launchPhone(): Promise<void> {
    await closePhone()
    const options = { ...connection, requestorId: names.requestorId, ...stage.phoneOptions() }
    opened = { phone: await blame('launchPhone', () => driver.launchPhone!({ options, sandbox })) }
  }

  async function look(move: Move): Promise<void> {
    checkEvidence(move, {
      newCodes: wire.codes.length - before.codes,
      newMediaTokens: wire.mediaTokens.length - before.mediaTokens,
      newLogoutUrls: wire.logoutUrls.length - before.logoutUrls,
      polls,
      clientStatus: stage.clientStatus(),
      sandbox,
    })
    for (const sight of [move.to.value, move.to.context.outcome] as (Screen | Outcome)[]) {
      const culprit = `see.${sight}`
      const verdict = await blame(culprit, () => driver.see[sight]?.(sceneAt(move.to)))
      if (verdict === false || verdict === null) throw new Mismatch(culprit, `${culprit} returned ${verdict}.`)
    }
  }

  return {
    async take(move) {
      facts = move.to.context
      before = { codes: wire.codes.length, mediaTokens: wire.mediaTokens.length, logoutUrls: wire.logoutUrls.length }
      if (move.step === 'play') resource = names.included[0]!
      if (move.step === 'playExcluded') resource = names.excluded[0]!
      const act: Controls['act'] = (action, changes) =>
        drive(`do.${action}`, () => driver.do[action]!({ ...sceneAt(move.from), ...changes }))
      try {
        await PERFORMERS[move.step]({ settings, stage, move, scene: sceneAt(move.from), act, launch, launchPhone })
        polls = await stage.settle(waitAfter(move))
      } catch (cause) {
        // The sandbox refuses a dead code, and the clock passes on what a timer of the app throws.
        throw cause instanceof Mismatch ? cause : new Mismatch('world', String(cause), cause)
      }
    },
    async check(move) {
      if (move.to.value === 'closed') return
      const deadline = performance.now() + settings.patienceMs
      for (;;) {
        try {
          return await look(move)
        } catch (mismatch) {
          if (performance.now() >= deadline) throw mismatch
        }
        await stage.pause()
      }
    },
    close: () =>
      closePhone()
        .finally(() => closeApp(true))
        .finally(stage.close),
  }
}
