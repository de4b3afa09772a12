import { createActor, type InspectionEvent } from 'xstate'
import { createConcurrencyService } from '../../adapters/concurrency/service.ts'
import { defaultHttp } from '../../adapters/http/default.ts'
import { systemClock } from '../../adapters/system-clock.ts'
import { EntitlementError, notAuthenticated } from '../../machines/domain/errors.ts'
import { isSameData } from '../../machines/domain/same-data.ts'
import type { StreamMetadata } from '../../machines/domain/streams.ts'
import { built } from '../../machines/first-use.ts'
import { buildPlayback } from '../../machines/playback/playback.ts'
import { describePlayback } from '../../machines/playback/snapshot.ts'
import type { PlaybackPorts, PlaybackSnapshot } from '../../machines/playback/types.ts'
import { deepFreeze } from '../../machines/domain/snapshots.ts'
import { createListeners, logThrow } from '../client/listeners.ts'
import { checkValue, TEXT } from '../client/options.ts'
import { listen } from '../ui/listen.ts'
import { checkMetadata, checkOptions } from './options.ts'
import type { Playback, PlaybackClient, PlaybackOptions } from './types.ts'

/** The origins of Adobe's Concurrency Monitoring. */
export const CONCURRENCY_ENVIRONMENTS = {
  production: 'https://streams.adobeprimetime.com',
  staging: 'https://streams-stage.adobeprimetime.com',
} as const

function portsFor(client: PlaybackClient, options: PlaybackOptions, isDisposed: () => boolean): PlaybackPorts {
  const { onAuthorization, concurrency } = options
  const clock = options.clock ?? systemClock
  const usual = concurrency?.metadata
  return {
    clock,
    getSignIn: client.getSnapshot,
    watchSignIn: client.subscribe,
    signInToPlay: client.signInToPlay,
    async getProfile() {
      const signIn = client.getSnapshot()
      const profile = signIn.status === 'signedIn' ? signIn.profile : await client.checkAuthentication()
      if (!profile) throw notAuthenticated()
      return profile
    },
    authorize: client.checkAuthorization,
    // React's StrictMode disposes of the first playback at once, and the play must be left for the second.
    takeWaitingPlay: () =>
      Promise.resolve()
        .then(() => (isDisposed() ? null : client.takeWaitingPlay()))
        .catch(() => null),
    // After the machine's step, so that the app may call back in.
    startPlayer: (authorization, controls) =>
      Promise.resolve()
        .then(() => controls.signal.aborted || onAuthorization(authorization, controls))
        .catch((thrown: unknown) => {
          // The snapshot leaves the app's own error out.
          if (!controls.signal.aborted && !(thrown instanceof EntitlementError)) logThrow(thrown)
          throw thrown
        }),
    metadataFor: (resource) => checkMetadata(typeof usual === 'function' ? usual(resource) : usual),
    concurrency: concurrency
      ? createConcurrencyService({
          baseUrl: concurrency.baseUrl.trim().replace(/(\/v2)?\/*$/, ''),
          applicationId: concurrency.applicationId.trim(),
          http: concurrency.http ?? defaultHttp(),
          clock,
        })
      : undefined,
    needsSession: !!concurrency?.required,
    watchPage: (onChange) =>
      concurrency ? listen(globalThis, { pagehide: () => onChange(false), pageshow: () => onChange(true) }) : () => {},
  }
}

const harmless = (inspect: PlaybackOptions['inspect']) => (event: InspectionEvent) => {
  try {
    if (typeof inspect === 'function') inspect(event)
    else inspect?.next?.(event)
  } catch (thrown) {
    logThrow(thrown)
  }
}

/**
 * Makes the logic of one player: what plays, what waits, and why a stream has ended. It takes up the play that sent the
 * viewer to log in.
 *
 * @throws An `EntitlementError` with the code `invalid_argument`, when an option is wrong. So does `play`.
 * @example
 * const playback = createPlayback(tv, { onAuthorization: ({ mediaToken }, { signal }) => startVideo(mediaToken, signal) })
 * playback.subscribe(draw)
 * playback.play('news')
 */
export function createPlayback(client: PlaybackClient, options: PlaybackOptions): Playback {
  checkOptions(client, options)
  const isDisposed = (): boolean => !actor.getSnapshot().matches('open')
  const ports = portsFor(client, options, isDisposed)
  const inspect = options.inspect ? harmless(options.inspect) : undefined
  const actor = createActor(built(buildPlayback), { input: { ports }, clock: ports.clock, inspect })

  let snapshot: PlaybackSnapshot = deepFreeze({ status: 'idle' })
  const getSnapshot = (): PlaybackSnapshot => snapshot
  const listeners = createListeners(getSnapshot, logThrow)
  actor.subscribe({
    next(state) {
      const next = describePlayback(state)
      if (!isSameData(next, snapshot)) snapshot = deepFreeze(next)
      listeners.refresh()
    },
    error: logThrow,
  })
  actor.start()

  const send: typeof actor.send = (event) => void (isDisposed() || actor.send(event))
  const request = (isAutomatic: boolean) => (resource: string, metadata?: StreamMetadata) => {
    checkValue('A resource', resource, TEXT)
    send({ type: 'play.requested', resource, metadata: checkMetadata(metadata), isAutomatic })
  }
  return {
    play: request(false),
    autoplay: request(true),
    stop: () => send({ type: 'stop.requested' }),
    // `onclick={playback.takeOver}` passes an event.
    takeOver: (streams) =>
      send({ type: 'takeOver.requested', streams: Array.isArray(streams) ? streams.filter(Boolean) : undefined }),
    dispose: () => send({ type: 'playback.disposed' }),
    getSnapshot,
    subscribe: listeners.subscribe,
  }
}
