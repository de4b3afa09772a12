import type { Preauthorization } from '../../machines/domain/types.ts'
import type { Answer } from '../gateway/protocol/answer.ts'

/** Ten of Adobe's batches, which the gateway answers within a load balancer's time-out. */
const RESOURCES_PER_REQUEST = 50

/** Asks about the resources that have no permit in memory, and answers in the order asked. */
export async function checkGuide(
  resources: readonly string[],
  permits: Map<string, number>,
  now: number,
  ask: (resources: string[]) => Promise<Answer>,
): Promise<Preauthorization[]> {
  const answers = new Map<string, Preauthorization>()
  const unknown = resources.filter(
    (resource, index) => resources.indexOf(resource) === index && !(now < (permits.get(resource) ?? 0)),
  )
  while (unknown.length) {
    const { result, keepForMs = [] } = await ask(unknown.splice(0, RESOURCES_PER_REQUEST))
    ;(result as Preauthorization[]).forEach((answer, index) => {
      answers.set(answer.resource, answer)
      permits.set(answer.resource, now + (keepForMs[index] ?? 0))
    })
  }
  return resources.map((resource) => answers.get(resource) ?? { resource, authorized: true })
}
