// An app's script: signs in, plays as often as it is told, and ends without calling `stop`.
import { once } from 'node:events'
import { createAccessEnabler } from 'tve-enabler'
import { fileStorage } from 'tve-enabler/node'

async function main({ path, requestorId, resources, ...options }) {
  const delegate = { status: ({ level, message }) => level !== 'info' && console.error(message) }
  const storage = fileStorage(path)
  const tv = createAccessEnabler({ ...options, domainName: 'example.tv', storage, pacing: false, delegate })

  // The end of standard input starts all the processes at one instant.
  console.log('ready')
  await once(process.stdin.resume(), 'end')

  await tv.setRequestor(requestorId)
  tv.setSelectedProvider('temppass')
  await tv.getAuthentication()
  for (const resource of resources) await tv.checkAuthorization(resource)
  console.log(tv.getSnapshot().status)
}

void main(JSON.parse(process.argv[2]!))
