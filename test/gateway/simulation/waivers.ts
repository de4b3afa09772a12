const isServing = (client, fits = () => true) =>
  client.exchanges?.some((exchange) => exchange.isServing && fits(exchange))

/**
 * What the gateway need not meet: why, the demands that this concerns, and for as long as which condition holds.
 * Each condition is over with the request or the outage that it is about.
 */
const WAIVERS = [
  [
    'An instance finishes a request whose caller has gone.',
    /^It sent a request after stop/,
    (_, client) => isServing(client),
  ],
  [
    'A play that has left the device cannot be called back.',
    /^It sent a play that/,
    (_, client) => isServing(client, ({ route }) => route === 'play' || route === 'resume'),
  ],
  [
    'An app that got no answer asks again, and the gateway with it.',
    /with no cause|too often|just after a 429/,
    (_, client) => client.isAskingAgain,
  ],
  [
    'A logout that is sent again is carried out again, if its receipt is not the one in the store.',
    /^A logout that had rejected/,
    (world) => {
      const logouts = world.clients.flatMap(({ exchanges = [] }) => exchanges.filter(({ route }) => route === 'logout'))
      return new Set(logouts.map(({ asked }) => asked.idempotencyKey)).size < logouts.length
    },
  ],
  [
    'A launch that gets no answer shows what the device remembers, which a crash may have cut short.',
    /^It is signed out, and nothing/,
    (_, client) => !client.exchanges.some(({ route, wasAnswered }) => route === 'status' && wasAnswered),
  ],
  [
    'Each tab reads a pass that is unread since its first play.',
    /for profile with no cause/,
    (world) => world.storage.records.some(({ firstPlay }) => firstPlay === 'unread'),
  ],
  [
    "An app that gets no answer cannot follow another tab's sign-in.",
    /differs from that of its twin/,
    (world) => world.apps.some(({ isAskingAgain }) => isAskingAgain),
  ],
  [
    'A foreign URL goes to the gateway, whose answer may tell of another tab or of what an outage hid.',
    /^A bad call (made it|ended|sent|changed)/,
    (world, client) => client.exchanges.at(-1)?.route === 'return' && (world.apps.length > 1 || client.isAskingAgain),
  ],
  [
    'Any request fetches a list that has expired from the store.',
    /configuration with no cause/,
    (_, client) => client.lacksSharedList,
  ],
  [
    'A poll that left while the code showed is served, whatever the app has done since.',
    /profileForCode with no cause/,
    (_, client) => client.snapshot.status !== 'awaitingSecondScreen' && isServing(client, ({ isPoll }) => isPoll),
  ],
  [
    'Credentials that the store never took have signed nobody in.',
    /^It registered again/,
    (world) => !world.storage.records.some(({ clientId }) => clientId),
  ],
  [
    'While the gateway has the wrong store, it knows nothing of the device.',
    /^It is signed|gives (the|no) reason|differs from that of its twin|expiry is not|^It delivered|^A guide has/,
    (world) => world.isMending,
  ],
]

/** Follows which apps are asking again, and gives the function that finds a demand's waiver. */
export function followWaivers(world) {
  world.on('unanswered', ({ client }) => (client.isAskingAgain = true))
  // The wire does not show whose retry is which, when an app asks the same thing twice at once.
  world.on('request', ({ client, request: { endpoint } }) => {
    client.isAskingAgain ||= endpoint === 'profile' && client.exchanges?.filter((sent) => sent.isServing).length > 1
  })
  // Another tab's logout makes the answer that an app is waiting for void.
  world.on('called', ({ call }) => {
    if (call.method === 'logout') for (const app of world.apps) app.isAskingAgain ||= !app.isIdle()
  })
  world.on('stepEnded', () => {
    for (const app of world.apps) if (app.isIdle() && app.exchanges.at(-1)?.wasAnswered) app.isAskingAgain = false
  })
  const byText = new Map()
  return (_, text, client) => {
    if (!byText.has(text))
      byText.set(
        text,
        WAIVERS.filter(([, demands]) => demands.test(text)),
      )
    return byText.get(text).find(([, , holds]) => holds(world, client))?.[0]
  }
}
