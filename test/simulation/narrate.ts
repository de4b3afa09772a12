const briefly = (record) => [record.kind, record.requestorId, record.providerId].filter(Boolean).join(':')
const outcomeOf = ({ error, profile, value }) => error?.code ?? (profile ?? value)?.providerId

/** Prints all that happens in a world, a line for each event. */
export const narrate = (world) => {
  const say = (client, ...words) =>
    console.log(
      `${world.label ?? ''} ${world.awakeMs()} ms`.padStart(18),
      (client?.name ?? '').padEnd(5),
      ...words.filter((word) => word),
    )

  world.on('stepBegan', ({ when, step }) => console.log(when, step ? JSON.stringify(step) : ''))
  world.on('called', ({ client, call }) => say(client, `calls ${call.method}`))
  world.on('settled', ({ client, call }) => say(client, `${call.method} ${call.state}`, outcomeOf(call)))
  world.on('shown', ({ client, snapshot }) => say(client, `is ${snapshot.status}`, outcomeOf(snapshot)))
  world.on('heard', ({ client, name, values: [first] }) =>
    say(client, `hears ${name}`, typeof first === 'number' ? `${first}` : first.errorId),
  )
  world.on('request', ({ client, request }) => say(client, `sends ${request.endpoint}`, request.requestor))
  world.on('answer', ({ client, request, status, json, errors, profiles }) =>
    say(client, `gets ${status} for ${request.endpoint}`, json?.actionName, errors[0]?.code, profiles[0]?.providerId),
  )
  world.on('sent', ({ client, exchange }) => say(client, `asks the gateway for ${exchange.route}`))
  world.on('unanswered', ({ client, exchange }) => say(client, `has no answer to ${exchange.route}`))
  world.on('answered', ({ client, route, status }) => say(client, `gets ${status} from the gateway for ${route}`))
  world.on('stored', ({ records }) => records && say(undefined, 'storage holds', records.map(briefly).join(' ')))
}
