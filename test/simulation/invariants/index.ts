import { agreement } from './agreement.ts'
import { answers, guide } from './answers.ts'
import { logoutIsFinal, logoutReachesService } from './logout.ts'
import { mediaTokens } from './media-tokens.ts'
import { oneRegistration } from './registration.ts'
import { secrets } from './secrets.ts'
import { signInLasts } from './sign-in.ts'
import { stopIsFinal } from './stop.ts'
import { pacing, polls, retries } from './traffic.ts'

/** Each listens to a new world, and sees only what an app, the wire and the storage show. */
export const INVARIANTS = [
  mediaTokens,
  logoutIsFinal,
  logoutReachesService,
  signInLasts,
  oneRegistration,
  agreement,
  answers,
  guide,
  secrets,
  polls,
  retries,
  pacing,
  stopIsFinal,
]
