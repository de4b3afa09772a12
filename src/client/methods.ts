import type { Call, CallOf } from '../../machines/domain/calls.ts'
import { invalidArgument, type EntitlementError } from '../../machines/domain/errors.ts'
import { MAX_PREAUTHORIZED_RESOURCES, MAX_RESOURCE_BYTES } from '../../machines/domain/limits.ts'
import { exceedsBytes } from '../../machines/domain/utf8.ts'
import type { Permit } from '../../machines/domain/ports.ts'
import type { Authorization, Preauthorization, Profile } from '../../machines/domain/types.ts'
import type { ResumedPlay } from '../../machines/authorization/resumption.ts'
import type { Ending } from './calls.ts'
import type { Announcer } from './delegate.ts'
import type { Activity } from './legacy-codes.ts'
import { checkFields, checkValue, FLAG, SIGNAL, TEXT } from './options.ts'
import type { AccessEnabler, PlayOptions } from './types.ts'

/** Hands a call to the machines. What `toCall` throws fails the call like any other error. */
export type Dispatch = <Value>(toCall: () => Call, ending: Ending<Value>, signal?: AbortSignal) => Promise<Value>

type Methods = Omit<AccessEnabler, 'getSnapshot' | 'subscribe' | 'actor' | 'stop'>

type PlayKind = Pick<CallOf<'call.authorize'>, 'maySignIn' | 'withoutToken'>

function checkText(name: string, value: string): string {
  checkValue(name, value, TEXT)
  return value
}

function checkResource(resource: string): string {
  if (!exceedsBytes(checkText('A resource', resource), MAX_RESOURCE_BYTES)) return resource
  throw invalidArgument('The resource is over the limit of 64 KiB.')
}

/** Turns each method into an event, and its outcome into a value and callbacks. */
export function createMethods(dispatch: Dispatch, announcer: Announcer, usesSecondScreen: boolean): Methods {
  const rejecting =
    (activity: Activity) =>
    (error: EntitlementError): never => {
      announcer.failure(error, activity)
      throw error
    }
  const plainly = { fail: rejecting('login') }
  /** The machines announce the end of a login themselves, but never hear of a call that was refused. */
  const failSignIn = (error: EntitlementError): never => {
    if (error.code !== 'aborted' && announcer.failure(error, 'login')) announcer.signIn(undefined, error)
    return plainly.fail(error)
  }

  function grant(resource: string, { mediaToken, mediaTokenExpiresAt, source }: Permit): Authorization {
    const authorization = { resource, mediaToken: mediaToken(), expiresAt: mediaTokenExpiresAt, source }
    announcer.permit(authorization)
    return authorization
  }
  function refuse(resource: string, error: EntitlementError): never {
    announcer.refusal(resource, error)
    throw error
  }
  function play<Value>(
    resource: string,
    options: PlayOptions | undefined,
    kind: PlayKind,
    ending: Ending<Value>,
  ): Promise<Value> {
    // The second argument may be anything, as in `resources.map(tv.getAuthorization)`.
    const signal = options?.signal
    function toCall(): Call {
      if (signal != null) checkValue('signal', signal, SIGNAL)
      return { type: 'call.authorize', resource: checkResource(resource), ...kind }
    }
    return dispatch(toCall, ending, signal)
  }
  const authorize = (maySignIn: boolean) => (resource: string, options?: PlayOptions) =>
    play(
      resource,
      options,
      { maySignIn },
      { succeed: (permit: Permit) => grant(resource, permit), fail: (error) => refuse(resource, error) },
    )

  return {
    setRequestor: (id) =>
      dispatch<void>(() => ({ type: 'call.setRequestor', requestorId: checkText('The requestor id', id) }), {
        fail(error) {
          if (error.code !== 'aborted' && announcer.failure(error, 'setup')) {
            announcer.notice({ type: 'requestor.set', error })
          }
          return plainly.fail(error)
        },
      }),
    checkAuthentication: () =>
      dispatch<Profile | null>(() => ({ type: 'call.query', query: { of: 'profile' } }), {
        succeed(profile: Profile | null) {
          announcer.signIn(profile)
          return profile
        },
        fail: failSignIn,
      }),
    getAuthentication: (given) =>
      dispatch<Profile>(
        () => {
          // `onclick={tv.getAuthentication}` passes an event.
          const options = given && !('preventDefault' in Object(given)) ? given : {}
          checkFields('options', options, { force: FLAG, skipPicker: FLAG })
          return {
            type: 'call.getAuthentication',
            force: options.force,
            skipPicker: usesSecondScreen && options.skipPicker,
          }
        },
        { fail: failSignIn },
      ),
    setSelectedProvider: (id) =>
      void dispatch(
        () => ({ type: 'call.setSelectedProvider', providerId: id === null ? id : checkText('The provider id', id) }),
        plainly,
      ),
    handleExternalURL: (url) =>
      dispatch<boolean>(() => ({ type: 'call.handleExternalURL', url: String(url) }), {
        fail(error) {
          announcer.failure(error, 'login')
          return false
        },
      }),
    getAuthorization: authorize(true),
    checkAuthorization: authorize(false),
    resumeAuthorization: () =>
      dispatch<Authorization | null>(() => ({ type: 'call.resumeAuthorization' }), {
        succeed: ({ resource, permit }: ResumedPlay) => (resource && permit ? grant(resource, permit) : null),
        fail: (error, play?: ResumedPlay) => (play?.resource ? refuse(play.resource, error) : plainly.fail(error)),
      }),
    signInToPlay: (resource, options) =>
      play<void>(
        resource,
        options,
        { maySignIn: true, withoutToken: true },
        { succeed() {}, fail: (error) => refuse(resource, error) },
      ),
    takeWaitingPlay: () =>
      dispatch<string | null>(() => ({ type: 'call.resumeAuthorization', withoutToken: true }), {
        ...plainly,
        succeed: ({ resource }: ResumedPlay) => resource ?? null,
      }),
    checkPreauthorizedResources: (resources, options = {}) =>
      dispatch<Preauthorization[]>(
        () => {
          checkValue('resources', resources, ['a list', Array.isArray])
          checkFields('options', options, { cache: FLAG })
          if (resources.length > MAX_PREAUTHORIZED_RESOURCES) {
            throw invalidArgument('The list is over the limit of 1,000 resources. Split it.')
          }
          return {
            type: 'call.preauthorize',
            resources: [...resources].map(checkResource),
            cache: options.cache ?? true,
          }
        },
        { fail: rejecting('guide') },
      ),
    getSelectedProvider: () => dispatch(() => ({ type: 'call.query', query: { of: 'provider' } }), plainly),
    getProviders: () => dispatch(() => ({ type: 'call.query', query: { of: 'providers' } }), plainly),
    getMetadata: (key, resource) =>
      dispatch(
        () => ({
          type: 'call.query',
          query: {
            of: 'metadata',
            key: checkText('The key', key),
            resource: key === 'TTL_AUTHZ' ? checkResource(resource ?? '') : undefined,
          },
        }),
        plainly,
      ),
    refreshProfile: () => dispatch(() => ({ type: 'call.refreshProfile' }), plainly),
    logout: () => dispatch(() => ({ type: 'call.logout' }), plainly),
  }
}
