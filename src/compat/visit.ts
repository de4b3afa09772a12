import type { Provider } from '../index.ts'
import type { RequestorOptions } from './types.ts'

/** What the page has said since it loaded. */
export interface Visit {
  /** Empty until `setRequestor` has succeeded. */
  requestorId: string
  options: RequestorOptions
  providers: readonly Provider[]
  hasDefaultPicker: boolean
  /** The viewer came to this page load with Back, from the provider's page. */
  hasTurnedBack: boolean
  /** The `redirect_url` of the login under way. */
  redirectUrl?: string
  /** Where the provider's page was last told to end. */
  endUrl: string
  /** One entry for each `getAuthorization` that is under way. */
  awaitedResources: string[]
  /** Those of the last page load, until this one asks for them itself or they are asked again. */
  carriedResources: Set<string>
}

export const createVisit = (): Visit => ({
  requestorId: '',
  options: {},
  providers: [],
  hasDefaultPicker: true,
  hasTurnedBack: false,
  endUrl: '',
  awaitedResources: [],
  carriedResources: new Set(),
})
