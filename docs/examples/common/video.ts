import Hls from 'hls.js'
import type { Authorization } from 'tve-enabler'
import type { StreamControls } from 'tve-enabler/playback'

async function tradeForStream({ resource, mediaToken }: Authorization, signal: AbortSignal): Promise<string> {
  const response = await fetch(`/streams/${encodeURIComponent(resource)}`, { method: 'POST', body: mediaToken, signal })
  if (!response.ok) throw new Error(`The server refused the media token, with HTTP ${response.status}.`)
  const { url } = await response.json()
  return url
}

/** Shows the stream that the token buys, until `signal` aborts. Resolves once there is a picture. */
export async function showVideo(
  video: HTMLVideoElement,
  authorization: Authorization,
  { signal, fail }: StreamControls,
): Promise<unknown> {
  const url = await tradeForStream(authorization, signal)
  if (signal.aborted) return
  const hls = Hls.isSupported() ? new Hls() : undefined
  signal.addEventListener('abort', () => {
    hls?.destroy()
    video.removeAttribute('src')
    video.load()
  })
  video.addEventListener('error', fail, { signal })
  if (hls) {
    // hls.js retries for half a minute, which is worth it only once the viewer has something to watch.
    hls.on(Hls.Events.ERROR, (_event, { fatal, type }) => {
      if (fatal || (type === Hls.ErrorTypes.NETWORK_ERROR && !video.buffered.length)) fail()
    })
    hls.loadSource(url)
    hls.attachMedia(video)
  } else {
    // An older iPhone has no Media Source Extensions, and plays HLS itself.
    video.src = url
  }
  return new Promise((resolve) => video.addEventListener(hls ? 'loadeddata' : 'loadedmetadata', resolve, { signal }))
}
