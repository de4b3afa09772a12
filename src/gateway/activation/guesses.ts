import { endsCode, type EntitlementError } from '../../../machines/domain/errors.ts'
import { toTurnRule } from '../load/pacer.ts'
import type { VisitScope } from '../load/shared.ts'
import { withLock } from '../lock.ts'
import { tryLater } from '../refusal.ts'

/** No wait is as short as this, so the store only tells the wait, and books nothing. */
const ONLY_ASK = -1
const ALWAYS_BOOK = Number.MAX_SAFE_INTEGER

/**
 * Tries a code, unless its address has typed too many wrong ones. A right code costs nothing, since many phones share a
 * carrier's address. So an address tries one code at a time: else a burst would be through before the first was counted.
 */
export async function asGuess<Result>(scope: VisitScope, tryCode: () => Promise<Result>): Promise<Result> {
  const { store, settings, network, shared } = scope
  const { codeGuesses } = settings
  if (!codeGuesses) return tryCode()
  const key = `guesses:${network}`

  const checkAllowed = async (): Promise<void> => {
    const waitMs = await store.bookTurn(key, toTurnRule(codeGuesses, ONLY_ASK))
    if (!waitMs) return
    shared.report({ type: 'refused', limit: 'codeGuesses' })
    return scope.fail(tryLater(429, 'throttled', 'This address has sent too many wrong codes. Try later.', waitMs))
  }

  await checkAllowed()
  return withLock(scope, `${key}:turn`, async () => {
    await checkAllowed()
    return tryCode().catch(async (error: EntitlementError) => {
      if (endsCode(error)) await store.bookTurn(key, toTurnRule(codeGuesses, ALWAYS_BOOK))
      throw error
    })
  })
}
