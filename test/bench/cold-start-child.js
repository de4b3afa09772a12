// One launch in a fresh process: from a script that has not been read to a restored sign-in. Prints each phase's CPU time in ms.
import { readFileSync } from 'node:fs'
import process from 'node:process'
import { compileFunction } from 'node:vm'

const [which, scriptFile, deviceFile] = process.argv.slice(2)
const { items, options } = JSON.parse(readFileSync(deviceFile, 'utf8'))
const storage = {
  getItem: (key) => items[key] ?? null,
  setItem: (key, value) => void (items[key] = value),
  removeItem: (key) => void delete items[key],
}
function offline() {
  throw new Error('A restore must send no request.')
}

const phases = {}
let last = process.cpuUsage()
function endPhase(name) {
  const { user, system } = process.cpuUsage(last)
  phases[name] = (user + system) / 1000
  last = process.cpuUsage()
}

const LAUNCHES = {
  async client({ createAccessEnabler }) {
    const tv = createAccessEnabler({ ...options, storage, http: offline })
    endPhase('create')
    await tv.setRequestor('CHANNEL0')
    return tv.getSnapshot().status === 'signedIn'
  },
  async peek({ peekSnapshot }) {
    endPhase('create')
    return (await peekSnapshot({ ...options, storage, requestorId: 'CHANNEL0' })).status === 'signedIn'
  },
  async peer({ GoTrueClient }) {
    const auth = new GoTrueClient({ ...options, storage, fetch: offline })
    endPhase('create')
    return !!(await auth.getSession()).data.session
  },
}

const script = {}
compileFunction(readFileSync(scriptFile, 'utf8'), ['module'])(script)
endPhase('read')
const isSignedIn = await LAUNCHES[which](script.exports)
endPhase('restore')

if (!isSignedIn) throw new Error('The sign-in was not restored.')
process.stdout.write(JSON.stringify(phases), () => process.exit())
