const EXPIRY_QUESTIONS = ['profile', 'token', 'register']

/** Follows when a stored expiry may be wrong: the clock has been wrong, or it is a pass, which runs from its first play. */
export function followDoubt(world) {
  let hasClockBeenWrong = !!world.setup.skewMs
  world.on('clockSet', () => (hasClockBeenWrong = true))

  const isInDoubt = (profile) =>
    profile?.expiresAt <= world.deviceNow() && (hasClockBeenWrong || profile.type === 'temporary')
  const wentUnanswered = ({ endpoint, answer }) =>
    EXPIRY_QUESTIONS.includes(endpoint) && !answer?.profiles.length && !answer?.json?.access_token
  return {
    hasClockBeenWrong: () => hasClockBeenWrong,
    isInDoubt,
    /** Such a sign-in holds past its expiry while the client is asking, or has asked in vain. */
    isUnverified: (client, profile) =>
      isInDoubt(profile) &&
      (!client.isIdle() ||
        client.requests.some((request) => request.deviceTime >= profile.expiresAt && wentUnanswered(request))),
  }
}

/** Follows which passes have been played, and not surely read and stored again since. */
export function followPasses(world) {
  const firstPlays = new Map()
  let readings = []
  const keyOf = ({ statement }, requestor, providerId) => `${statement} ${requestor} ${providerId}`

  world.on('answer', ({ client, request: { endpoint, requestor, subject, chosen, seq }, json, profiles }) => {
    const key = keyOf(client, requestor, chosen ?? subject)
    if (endpoint === 'sessions' && firstPlays.has(key)) firstPlays.set(key, { seq: Infinity })
    if (isPassPlay(endpoint, json) && !(firstPlays.get(key)?.seq < Infinity)) firstPlays.set(key, { seq: world.seq })
    if (endpoint === 'profile' && profiles.length && seq > firstPlays.get(key)?.seq)
      readings.push({ client, play: firstPlays.get(key) })
  })
  world.on('stepEnded', () => {
    readings = readings.filter(({ client }) => client.isRunning && !client.process.isVolatile)
    for (const { client, play } of readings) play.isRead ||= client.isIdle()
  })
  return (client, { requestor, subject }) => {
    const play = firstPlays.get(keyOf(client, requestor, subject))
    // One app may not have seen another's reading.
    return !!play && (!play.isRead || world.apps.length > 1 || client.process.isVolatile)
  }
}

export const isPassPlay = (endpoint, json) => endpoint === 'authorize' && json?.decisions?.[0]?.source === 'temppass'
