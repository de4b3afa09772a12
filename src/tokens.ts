export { bucketTokenStore, privateTokenStore, sharedTokenStore } from '../adapters/tokens/legacy-stores.ts'
export type { LegacySource, TokenBuckets } from '../adapters/tokens/legacy-stores.ts'
export type { PublicKeyInput } from '../adapters/tokens/key-objects.ts'
export { parseToken } from '../adapters/tokens/parse-token.ts'
export type {
  AuthenticationToken,
  AuthorizationToken,
  MediaToken,
  ParsedToken,
  TokenInput,
} from '../adapters/tokens/parse-token.ts'
export {
  redisUsedTokens,
  type RedisSetClient,
  type RedisUsedTokensOptions,
} from '../adapters/tokens/redis-used-tokens.ts'
export { memoryUsedTokens, type UsedTokens } from '../adapters/tokens/used-tokens.ts'
export { verifyMediaToken, type Verification } from '../adapters/tokens/verify-media-token.ts'
export type { VerifyOptions } from '../adapters/tokens/verify-options.ts'
export type { LegacySignIn, LegacyTokenStore } from '../machines/domain/platform.ts'
