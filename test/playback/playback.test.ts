import { createPlayback } from 'tve-enabler/playback'
import { describe, expect, it } from 'vitest'
import { playScene, SCENES } from './scenes/index.ts'
import { createStage } from './stage.ts'

describe.each([
  ['the client', false],
  ['the remote client', true],
])('with %s', (_, remote) => {
  describe.each(Object.entries(SCENES))('%s', (_, scenes) => {
    for (const [title, scene] of Object.entries(scenes)) it(title, () => playScene(scene, { remote }))
  })
})

describe('bad input', () => {
  const onAuthorization = () => {}
  const monitored = (given) => ({
    onAuthorization,
    concurrency: { baseUrl: 'https://cm.invalid', applicationId: 'app', ...given },
  })

  it.each([
    [undefined, /options must be an object/],
    [{}, /onAuthorization must be a function/],
    [{ onAuthorization, concurency: {} }, /has no "concurency"/],
    [monitored({ baseUrl: 'http://cm.invalid' }), /baseUrl must be an https origin/],
    [monitored({ applicationId: undefined }), /concurrency.applicationId must be text/],
    [monitored({ metadata: { show: {} } }), /metadata must be an object of texts/],
  ])('refuses the options %j', (options, message) => {
    expect(() => createPlayback(createStage().create(), options)).toThrow(message)
  })

  it('refuses what is no client', () => {
    expect(() => createPlayback({}, { onAuthorization })).toThrow(/client must be/)
  })

  it('leaves the stream as it is after a call with a bad argument', async () => {
    const { playback, shows } = await createStage().watching()
    const before = shows()
    expect(() => playback.play('')).toThrow(/A resource must be text/)
    expect(() => playback.play('movies', 'hd')).toThrow(/metadata must be/)
    expect(() => playback.play('movies', { show: 'x'.repeat(70_000) })).toThrow(/64 KiB/)
    playback.takeOver()
    expect(shows()).toBe(before)
  })

  it('takes settings as they are pasted', async () => {
    const { watching, sandbox } = createStage()
    await watching({ monitored: { baseUrl: ` ${sandbox.baseUrl}/v2/\r\n`, applicationId: '\ufeffsandbox-app\n' } })
    expect(sandbox.streams()).toHaveLength(1)
  })
})

it('shows an inspector no media token', async () => {
  const seen = []
  const inspect = ({ event, snapshot }) => seen.push(JSON.stringify([event, snapshot?.context, snapshot?.output]))
  const { streams } = await createStage({ inspect }).watching({ monitored: true })
  expect(seen.join()).toContain('play.permitted')
  expect(seen.join()).not.toContain(streams[0].mediaToken)
})
