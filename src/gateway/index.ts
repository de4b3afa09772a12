export { memoryGatewayStore } from '../../adapters/gateway-store/memory.ts'
export type { GatewayStore, Swap, TurnRule } from '../../adapters/gateway-store/port.ts'
export type { RedisGatewayClient } from '../../adapters/gateway-store/redis-client.ts'
export {
  connectRedisGatewayStore,
  type RedisAddress,
  type RedisPackage,
} from '../../adapters/gateway-store/redis-connect.ts'
export type { StoredValue } from '../../adapters/gateway-store/redis-scan.ts'
export { redisGatewayStore, type RedisGatewayStore } from '../../adapters/gateway-store/redis.ts'
export { createGateway } from './gateway.ts'
export type { GatewayLimits } from './load/limits.ts'
export { serverHttp } from './server-http.ts'
export type { Gateway, GatewayInstance, GatewayLogEntry, GatewayOptions, NodeListener, Peer } from './types.ts'
