import { useRef } from 'react'
import { Link, useParams } from 'react-router'
import { usePlayback, useSnapshot } from 'tve-enabler/react'
import { viewerMessage } from 'tve-enabler/ui'
import { showVideo } from '../common/video.ts'

export function Watch() {
  const { channel = '' } = useParams()
  const video = useRef<HTMLVideoElement>(null)
  const { status, resource, error, reason, streams, play, takeOver } = usePlayback({
    resource: channel,
    onAuthorization: (authorization, controls) => showVideo(video.current!, authorization, controls),
    concurrency: globalThis.concurrency,
  })
  const signIn = useSnapshot()
  return (
    <section>
      <Link to="/">All channels</Link>
      {status !== 'authorizing' && status !== 'playing' && (
        <button onClick={() => play(channel)}>Play {channel}</button>
      )}
      <p role="log">
        {status === 'authorizing' && `Waiting to play ${resource}…`}
        {status === 'playing' && `Playing ${resource}.`}
      </p>
      {/* The header may be saying it already. */}
      {viewerMessage(error ?? reason) !== viewerMessage(signIn) && <p role="alert">{viewerMessage(error ?? reason)}</p>}
      {status === 'blocked' &&
        streams?.map((stream) => (
          <button key={stream.terminationCode} onClick={() => takeOver([stream])}>
            Stop {stream.deviceName ?? 'the other device'} and watch here
          </button>
        ))}
      {/* After the return from a login there has been no click on this page, so only a muted video may start. */}
      <video ref={video} autoPlay muted loop controls playsInline />
    </section>
  )
}
