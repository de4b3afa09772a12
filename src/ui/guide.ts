import { toEntitlementError } from '../../machines/domain/errors.ts'
import type { Preauthorization, Snapshot } from '../../machines/domain/types.ts'
import { logThrow } from '../client/listeners.ts'
import type { AccessEnabler } from '../client/types.ts'

/** One resource of a guide. */
export interface GuideEntry extends Preauthorization {
  /** `unknown` while the answer is awaited, and when the service could not give one. Draw no padlock then. */
  readonly access: 'unknown' | 'signedOut' | 'locked' | 'unlocked'
}

export const blankGuide = (resources: readonly string[], access: GuideEntry['access'] = 'unknown'): GuideEntry[] =>
  resources.map((resource) => ({ resource, authorized: false, access }))

function toEntry(answer: Preauthorization): GuideEntry {
  const isDenied = !answer.error || /authorization_denied|^temporary_access_/.test(answer.error.code)
  return { ...answer, access: answer.authorized ? 'unlocked' : isDenied ? 'locked' : 'unknown' }
}

/** Whose padlocks to show. During a launch or a login, that is not known. */
function viewerOf(snapshot: Snapshot): string | undefined {
  if (snapshot.status === 'signedOut' || snapshot.status === 'signingOut') return 'nobody'
  if (snapshot.status !== 'signedIn') return undefined
  const { providerId, type, attributes, expiresAt } = snapshot.profile
  return JSON.stringify([providerId, type, attributes.userID?.value ?? expiresAt])
}

/**
 * Calls `listener` with a guide's padlocks, in the order of `resources`: at once, and after each change of sign-in.
 *
 * @returns The function that stops it.
 */
export function watchGuide(
  client: Pick<AccessEnabler, 'checkPreauthorizedResources' | 'subscribe'>,
  resources: readonly string[],
  listener: (entries: readonly GuideEntry[]) => void,
): () => void {
  /** What the latest question is about. An answer to an earlier one is dropped. */
  let question: { viewer?: string } | undefined
  const unsubscribe = client.subscribe((snapshot) => {
    const viewer = viewerOf(snapshot)
    const isLoggingIn = !viewer && snapshot.status !== 'initializing'
    if (question && (isLoggingIn || viewer === question.viewer)) return
    const asked = (question = { viewer })
    listener(blankGuide(resources, viewer === 'nobody' ? 'signedOut' : 'unknown'))
    if (snapshot.status !== 'signedIn') return
    client
      .checkPreauthorizedResources(resources)
      .catch((thrown) =>
        blankGuide(resources).map((entry) => ({ ...entry, error: toEntitlementError(thrown).toJSON() })),
      )
      .then((answers) => asked === question && listener(answers.map(toEntry)))
      .catch(logThrow)
  })
  return () => {
    question = undefined
    unsubscribe()
  }
}
