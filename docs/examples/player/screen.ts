import Hls from 'hls.js'

/** Plays an HLS stream, and returns a function that stops it and empties the element. */
export function showStream(video: HTMLVideoElement, url: string, onFailure: () => void): () => void {
  const hls = Hls.isSupported() ? new Hls() : undefined
  video.onerror = onFailure
  if (hls) {
    hls.on(Hls.Events.ERROR, (_event, { fatal }) => {
      if (fatal) onFailure()
    })
    hls.loadSource(url)
    hls.attachMedia(video)
  } else {
    // An older iPhone has no Media Source Extensions, and plays HLS itself.
    video.src = url
  }

  return () => {
    video.onerror = null
    hls?.destroy()
    video.removeAttribute('src')
    video.load()
  }
}
