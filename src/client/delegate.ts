import type { EntitlementError } from '../../machines/domain/errors.ts'
import type { Notice } from '../../machines/domain/ports.ts'
import type { Authorization, Profile } from '../../machines/domain/types.ts'
import { ADVISORIES, callbackCodeOf, levelOf, statusIdOf, type Activity } from './legacy-codes.ts'
import { later, logThrow } from './listeners.ts'
import type { AccessEnablerOptions, EntitlementDelegate, EntitlementStatus } from './types.ts'

/** Tells the delegate what happened, in AccessEnabler's words. */
export interface Announcer {
  notice(notice: Notice): void
  signIn(profile?: Profile | null, error?: EntitlementError): void
  permit(authorization: Authorization): void
  refusal(resource: string, error: EntitlementError): void
  /** Reports a failure once, and tells whether it was news. */
  failure(error: EntitlementError, activity: Activity): boolean
  thrown(thrown: unknown): void
}

export type DelegateOptions = Pick<AccessEnablerOptions, 'delegate' | 'flow' | 'handleSVC'>

export function createAnnouncer(options: DelegateOptions, isStopped: () => boolean): Announcer {
  const reported = new WeakSet<EntitlementError>()

  function tell<Name extends keyof EntitlementDelegate>(
    name: Name,
    ...values: Parameters<Required<EntitlementDelegate>[Name]>
  ): void {
    function callBack(): unknown {
      const callback = options.delegate?.[name]
      if (callback && !isStopped())
        return (callback as (...given: unknown[]) => unknown).apply(options.delegate, values)
    }
    // A throw from `status` itself cannot go there.
    later(callBack, name === 'status' ? logThrow : announcer.thrown)
  }
  const report = (errorId: string, message: string, more?: Partial<EntitlementStatus>): void =>
    tell('status', { errorId, level: levelOf(errorId), message, ...more })
  const advise = (id: keyof typeof ADVISORIES, more?: Partial<EntitlementStatus>): void =>
    report(id, more?.error?.message ?? ADVISORIES[id], more)

  const announcer: Announcer = {
    notice(notice) {
      switch (notice.type) {
        case 'requestor.set':
          if (notice.error) announcer.failure(notice.error, 'setup')
          return tell('setRequestorComplete', notice.error ? 0 : 1)
        case 'picker.needed':
          // A copy, which the app may sort.
          return tell('displayProviderDialog', [...notice.providers])
        case 'navigation.needed':
          return tell('navigateToUrl', notice.url, { purpose: notice.purpose, useSVC: !!options.handleSVC })
        case 'code.issued': {
          const { code, url, expiresAt } = notice.login
          return report('REGCODE', 'Show the code.', { registrationCode: code, expiresAt, ...(url && { url }) })
        }
        case 'signIn.known':
          return announcer.signIn(notice.profile, notice.error)
        case 'partner.fellBack':
          return report(notice.id, notice.message, notice.error && { error: notice.error })
        case 'logout.refused':
          return void announcer.failure(notice.error, 'login')
        case 'advisory':
          return advise(notice.id, notice.error && { error: notice.error })
      }
    },
    signIn(profile, error) {
      if (error) announcer.failure(error, options.flow === 'second-screen' ? 'code' : 'login')
      else if (profile === null) advise('N000')
      else if (profile?.type === 'degraded') advise('N010')
      else if (profile?.type === 'temporary') advise('N011')
      const code = error ? callbackCodeOf(error) : profile === null ? 'User Not Authenticated Error' : ''
      tell('setAuthenticationStatus', profile ? 1 : 0, code)
    },
    permit({ mediaToken, resource, source }) {
      if (source === 'degradation') advise('Z010', { resource })
      if (source === 'temppass') advise('Z011', { resource })
      tell('setToken', mediaToken, resource)
    },
    refusal(resource, error) {
      reported.add(error)
      report(statusIdOf(error, 'play'), error.message, { error, resource })
      tell('tokenRequestFailed', resource, callbackCodeOf(error, true), error.details ?? '')
    },
    failure(error, activity) {
      if (reported.has(error)) return false
      reported.add(error)
      report(statusIdOf(error, activity), error.message, { error })
      return true
    },
    thrown(thrown) {
      // A callback may return one of the client's own promises.
      if (reported.has(Object(thrown))) return
      logThrow(thrown)
      report('CALLBACK', 'A callback or listener threw. The console has its error.')
    },
  }
  return announcer
}
