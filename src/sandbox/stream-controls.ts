import { checkFlag, checkKeys, checkTexts, checkWhole, lookUp } from './checks.ts'
import type { Service } from './service/state.ts'
import { admit, isRunning, newStream, rivalsOf, upstreamUserId } from './service/streams.ts'
import type { Sandbox } from './types.ts'
import { accountOf } from './world.ts'

export function streamControls(service: Service): Pick<Sandbox, 'streams' | 'setStreamLimit' | 'watchElsewhere'> {
  const { world, streams } = service
  return {
    streams: () =>
      [...streams.sessions.values()]
        .filter((stream) => isRunning(service, stream))
        .map(({ id, providerId, subject, metadata, startedAt, expiresAt }) => ({
          id,
          providerId,
          subject,
          metadata: { ...metadata },
          startedAt,
          expiresAt,
        })),
    setStreamLimit(limit, options = {}) {
      checkKeys('option', options, ['per'])
      if (options.per !== undefined) checkTexts('per', [options.per])
      streams.limit = limit === Infinity ? limit : checkWhole('The stream limit', limit, 0)
      streams.per = options.per
    },
    watchElsewhere(options = {}) {
      checkKeys('option', options, ['providerId', 'account', 'metadata', 'takeOver'])
      const { providerId = [...world.providers.keys()][0] ?? '', account, metadata, takeOver = false } = options
      const subject = upstreamUserId(lookUp('provider', world.providers, providerId).id, accountOf(world, account).id)
      const stream = newStream(service, { providerId, subject }, { deviceName: 'Living room TV', ...metadata })
      stream.expiresAt = Infinity
      const rivals = rivalsOf(service, stream)
      const excess = checkFlag('takeOver', takeOver) ? Math.max(rivals.length + 1 - streams.limit, 0) : 0
      if (!admit(service, stream, rivals.slice(0, excess))) {
        throw new Error(`The subscription is at its limit of ${streams.limit}. Pass takeOver, or raise the limit.`)
      }
      return () => void (stream.isEnded = true)
    },
  }
}
