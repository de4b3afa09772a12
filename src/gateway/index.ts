export { memoryGatewayStore } from '../../adapters/gateway-store/memory.ts'
export type { GatewayStore, Swap, TurnRule } from '../../adapters/gateway-store/port.ts'
export { redisGatewayStore, type RedisGatewayClient } from '../../adapters/gateway-store/redis.ts'
