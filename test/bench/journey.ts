// These take the package as an argument, since the benchmark loads the built one and the package tests an installed one.

export const optionsFor = ({ baseUrl, softwareStatement, http }) => ({
  baseUrl,
  softwareStatement,
  http,
  domainName: 'example.tv',
})

/** Takes a client whose requestor is set through the redirect flow, with the first provider if it is asked for one. */
export function signIn(tv, sandbox) {
  let unsubscribe
  return new Promise((resolve, reject) => {
    const answer = async ({ status, providers, url }) => {
      if (status === 'choosingProvider') tv.setSelectedProvider(providers[0].id)
      if (status === 'navigating') await tv.handleExternalURL(await sandbox.login(url))
    }
    unsubscribe = tv.subscribe((snapshot) => answer(snapshot).catch(reject))
    tv.getAuthentication().then(resolve, reject)
  }).finally(() => unsubscribe())
}

/** The fewest requests that the protocol allows. */
export const REQUEST_FLOOR = { firstLaunch: 3, toFirstPlay: 6, relaunch: 0, nextPlay: 1 }

/** Counts the requests of each step at the HTTP port. */
export async function countRequests({ createAccessEnabler, memoryStorage }, sandbox) {
  let count = 0
  const http = (request) => (count++, sandbox.http(request))
  const options = { ...optionsFor(sandbox), http, storage: memoryStorage() }
  const during = async (step) => {
    const before = count
    await step()
    // A request that nobody waits for counts too.
    await new Promise(setImmediate)
    return count - before
  }

  const first = createAccessEnabler(options)
  const firstLaunch = await during(() => first.setRequestor('EXAMPLE'))
  const login = await during(() => signIn(first, sandbox).then(() => first.getAuthorization('news')))
  first.stop()

  const second = createAccessEnabler(options)
  const relaunch = await during(() => second.setRequestor('EXAMPLE'))
  const nextPlay = await during(() => second.checkAuthorization('news'))
  second.stop()
  return { firstLaunch, toFirstPlay: firstLaunch + login, relaunch, nextPlay }
}
