import type { CallOf } from '../../machines/domain/calls.ts'
import { isRefusal, type ErrorInfo } from '../../machines/domain/errors.ts'
import type { GatewayRequest, Reply } from '../../machines/domain/gateway.ts'
import type { Preauthorization } from '../../machines/domain/types.ts'
import type { Answer } from '../gateway/protocol/answer.ts'
import type { Silence } from './link.ts'
import { toReply } from './messages.ts'

/** Ten of Adobe's batches, which the gateway answers within a load balancer's time-out. */
const RESOURCES_PER_REQUEST = 50

/** Asks about the resources that have no permit in memory, and answers in the order asked. */
export async function checkGuide(
  { permits, screen }: GatewayRequest,
  call: CallOf<'call.preauthorize'>,
  now: number,
  ask: (resources: string[]) => Promise<Answer>,
): Promise<Reply> {
  const { resources, cache } = call
  const answers = new Map<string, Preauthorization>()
  const unknown = resources.filter(
    (resource, index) => resources.indexOf(resource) === index && !(cache && now < (permits.get(resource) ?? 0)),
  )
  let reply: Reply = { notices: [] }
  /** As on the device, an outage is each resource's own error, and the permits in memory stand. */
  function giveUp(error: ErrorInfo): void {
    for (const resource of unknown.splice(0)) answers.set(resource, { resource, authorized: false, error })
  }
  while (unknown.length && !reply.error) {
    try {
      const answer = await ask(unknown.slice(0, RESOURCES_PER_REQUEST))
      const verdicts = (answer.result ?? []) as Preauthorization[]
      reply = toReply(call, answer, now)
      unknown.splice(0, RESOURCES_PER_REQUEST)
      verdicts.forEach((verdict, index) => {
        answers.set(verdict.resource, verdict)
        permits.set(verdict.resource, now + (answer.keepForMs?.[index] ?? 0))
      })
      const failure = verdicts[0]?.error
      if (failure && verdicts.every(({ error }) => error && !isRefusal(error))) giveUp(failure)
    } catch (silence) {
      if (screen.snapshot.status === 'signedOut') throw silence
      giveUp((silence as Silence).error.toJSON())
    }
  }
  return { ...reply, value: resources.map((resource) => answers.get(resource) ?? { resource, authorized: true }) }
}
