import { createPlayback } from 'tve-enabler/playback'
import { createClient } from '../common/client.ts'
import { find, runPage } from '../common/page.ts'
import { describeToken } from '../common/view.ts'

const tv = createClient(settings)
const playback = createPlayback(tv, {
  onAuthorization(authorization, { signal }) {
    find('output').textContent = describeToken(authorization)
    signal.onabort = () => find('output').replaceChildren()
  },
})
runPage(tv, playback)
