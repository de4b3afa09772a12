import { createRecorder } from 'tve-enabler/inspect'
import type { Settings } from '../contract.ts'
import { mountCharts, type Watched } from './charts.ts'
import { mountPhone } from './phone.ts'
import { loadSettings, reportProblem, storageOf } from './server.ts'
import { mountSwitches } from './switches.ts'
import { mountTv } from './tv.ts'
import { find } from './ui.ts'

const device = (name: string, id: string, settings: Settings): Watched => ({
  name,
  screen: find(`#${id} .screen`),
  recorder: createRecorder({ storage: storageOf(id, settings) }),
})

try {
  const settings = await loadSettings()
  const [phone, tv] = [device('Phone', 'phone', settings), device('TV', 'tv', settings)]
  mountTv(tv.screen, settings, tv.recorder, mountPhone(phone.screen, settings, phone.recorder))
  mountSwitches(find('#faults'), settings.faults)
  mountCharts(find('#charts'), [phone, tv])
} catch (error) {
  reportProblem(error)
}
