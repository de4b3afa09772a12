import { createPlayback } from 'tve-enabler/playback'
import { createClient } from '../common/client.ts'
import { find, runPage } from '../common/page.ts'
import { showVideo } from '../common/video.ts'

const tv = createClient(settings)
const playback = createPlayback(tv, {
  onAuthorization: (authorization, controls) => showVideo(find('video'), authorization, controls),
  concurrency,
})
runPage(tv, playback)
