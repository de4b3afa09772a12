import { agreement } from './agreement.ts'
import { answers, guide } from './answers.ts'
import { askingIsBounded } from './asking.ts'
import { cancelIsFinal } from './cancel.ts'
import { finishedLoginCounts } from './finished-login.ts'
import { logoutIsFinal, logoutReachesService, logoutSparesNewerLogins } from './logout.ts'
import { mediaTokens } from './media-tokens.ts'
import { oneAccessToken, oneRegistration } from './registration.ts'
import { reasons } from './reasons.ts'
import { abortIsFinal, badCallsChangeNothing, rejectionIsFinal } from './settled-calls.ts'
import { secrets } from './secrets.ts'
import { appsFollowEachOther, expiryIsOnTime, signInLasts } from './sign-in.ts'
import { stopIsFinal } from './stop.ts'
import { storedFormat } from './stored-format.ts'
import { pacing, polls, retries } from './traffic.ts'

/** Each listens to a new world, and sees only what an app, the wire and the storage show. */
export const INVARIANTS = [
  mediaTokens,
  logoutIsFinal,
  logoutReachesService,
  logoutSparesNewerLogins,
  cancelIsFinal,
  finishedLoginCounts,
  askingIsBounded,
  signInLasts,
  expiryIsOnTime,
  appsFollowEachOther,
  oneRegistration,
  oneAccessToken,
  reasons,
  badCallsChangeNothing,
  abortIsFinal,
  rejectionIsFinal,
  agreement,
  answers,
  guide,
  secrets,
  storedFormat,
  polls,
  retries,
  pacing,
  stopIsFinal,
]
