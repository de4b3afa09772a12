import { CLIENT } from './search.ts'

/** The gateway is loaded only when it is asked for. */
export const subjectOf = async (isGateway: boolean) =>
  isGateway ? (await import('../gateway/simulation/simulate.ts')).GATEWAY : CLIENT
