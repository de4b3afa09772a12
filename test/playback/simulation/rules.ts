import { MINUTE, SECOND } from './histories.ts'

export const RULES = {
  oneStream: 'A playback never has two streams',
  latestPlays: 'Only the latest play starts a stream',
  latestIsSent: 'Only the latest play is sent',
  freshToken: 'Each stream has a media token of its own, which no snapshot holds',
  trueSnapshot: 'The snapshot names the stream on screen',
  causeToEnd: 'A stream ends only for a cause, and says which',
  logoutEnds: 'A logout in any tab ends the stream',
  passEnds: 'The end of a pass ends the stream',
  sessionFirst: 'The session comes before the media token',
  oneSession: 'A playback never has two sessions',
  noSessionLeft: 'No session is left open by a stream that has ended',
  streamIsCounted: 'A stream that plays holds a session',
  pauseIsKept: 'After a 429, nothing is sent for a minute',
  noEndlessWait: 'No play of a signed-in viewer waits for good',
  endsUpWatching: 'With each fault mended, a viewer who signs in and plays is watching',
  noTimerLeft: 'A playback that is disposed of keeps no timer',
}

/** Watches the world. `check(rule, holds, detail)` counts each check, and keeps the first that fails. */
export function watchRules(world, check) {
  const { setup, clock, sandbox } = world
  const counts = {}
  const happened = (name) => counts[name] ?? 0
  const live = () => world.players.filter((player) => !player.isGone)
  const current = () => world.tabs.map(({ player }) => player)
  const troubles = () => happened('fault') + happened('outage')
  const tokens = new Set()
  /** The plays that a login may still hold: nobody withdrew them. */
  const leftWaiting = new Set()
  const ended = []

  world.on('step', (name) => {
    counts[name] = happened(name) + 1
    for (const { playback } of current()) {
      const { status, resource, refused } = playback.getSnapshot()
      if (status === 'failed' || refused) leftWaiting.add(refused ?? resource)
    }
  })

  /** A new playback takes up the play of a page that has gone, or of another tab. */
  function isLatest(player, resource) {
    if ('latest' in player) return player.latest === resource
    const isWaiting = leftWaiting.has(resource) || world.players.some(({ latest }) => latest === resource)
    if (isWaiting) player.latest = resource
    return isWaiting
  }

  world.on('tokenAsked', (player, resource) => {
    if (player.isGone) return
    check('latestIsSent', isLatest(player, resource), resource)
    // A session may lapse or lose its place at any moment, and its holder learns of that later.
    const mayBeLost = troubles() || happened('sleep') || happened('watchElsewhere') || happened('takeOver')
    if (!setup.monitoring || (mayBeLost && !player.sessions().length)) return
    if (troubles() && setup.monitoring === 'on') return
    check(
      'sessionFirst',
      player.sessions().some(({ metadata }) => metadata.channel === resource),
      resource,
    )
  })
  // A gateway that has been sent a play goes on with it.
  world.on(
    'playSent',
    ({ player }, resource) => setup.remote || check('latestIsSent', player.latest === resource, resource),
  )

  world.on('streamStarts', (stream) => {
    const { player, resource, mediaToken } = stream
    check('oneStream', !player.onScreen())
    check('latestPlays', player.latest === resource, resource)
    check('freshToken', !tokens.has(mediaToken) && !JSON.stringify(player.playback.getSnapshot()).includes(mediaToken))
    tokens.add(mediaToken)
    stream.profile = player.tab.client.getSnapshot().profile
  })

  /** A login on the screen may have hidden the stream's pass. */
  function passEndOf({ profile }) {
    const passes = sandbox.passes()
    return (passes.find(({ providerId }) => providerId === profile?.providerId) ?? passes.at(-1))?.expiresAt
  }
  const hasRival = () => happened('watchElsewhere') || world.players.length > 1

  function isTrueCause(stream, { status, reason }) {
    if (status === 'failed') return setup.monitoring === 'required' && troubles()
    if (reason === 'loggedOut') return happened('logOut')
    if (reason === 'endedByService') return happened('dropProfiles') || happened('logOut')
    if (reason === 'takenOver' || reason === 'streamLimit') return hasRival()
    // The service may also end the sign-in that has replaced the pass.
    return reason === 'passEnded' && (isPassOver(stream) || (stream.source === 'temppass' && happened('dropProfiles')))
  }
  const isPassOver = (stream) => stream.source === 'temppass' && clock.now() >= passEndOf(stream) - 10 * SECOND

  world.on('streamEnded', (stream) => {
    const { player } = stream
    if (player.isStopping) return
    // A viewer who has signed in meanwhile goes on with this title, though a later one was refused.
    if (isPassOver(stream) && player.playback.getSnapshot().status === 'playing') player.latest = stream.resource
    // By then the snapshot is up to date, and a successor has started.
    void Promise.resolve().then(() => ended.push({ stream, snapshot: player.playback.getSnapshot() }))
    stream.hadWaitingPlay = player.playback.getSnapshot().status === 'authorizing'
  })

  const startsOrEnds = ({ method, body }) => method === 'DELETE' || !!body
  world.on('monitoringAnswer', (player, { status }, request) => {
    if (status === 429) Object.assign(player, { pausedUntil: clock.now() + MINUTE, refused: request })
  })
  world.on('monitoringCall', (player, request) => {
    // A change of play gives up a heartbeat or a search, whose answer may be arriving at that very instant, unheard.
    const isAtOnce = player.pausedUntil === clock.now() + MINUTE
    if (isAtOnce && !startsOrEnds(player.refused) && startsOrEnds(request)) player.pausedUntil = undefined
    if (player.pausedUntil && !player.isGone) check('pauseIsKept', clock.now() >= player.pausedUntil)
  })

  function checkSessions(player) {
    const { status, playing } = player.playback.getSnapshot()
    if (status !== 'authorizing' && !playing) check('noSessionLeft', !player.sessions().length, player.name)
    check('oneSession', player.sessions().length <= 1, player.name)
  }

  return {
    afterStep([name]) {
      for (const { stream, snapshot } of ended.splice(0)) {
        const { player } = stream
        // A stop at the same instant has wiped the reason.
        if (snapshot.status === 'idle' && !player.latest) continue
        // While the next play waits, the status is that play's.
        if (snapshot.status === 'authorizing' && (stream.hadWaitingPlay || happened('logOut'))) continue
        const isReplaced = player.streams.at(-1) !== stream && snapshot.status !== 'ended'
        const goesOnAsSubscriber = snapshot.status === 'authorizing' && isPassOver(stream)
        check('causeToEnd', isReplaced || goesOnAsSubscriber || isTrueCause(stream, snapshot), JSON.stringify(snapshot))
      }
      for (const player of live()) {
        const [stream, { playing, status }] = [player.onScreen(), player.playback.getSnapshot()]
        check(
          'trueSnapshot',
          playing === stream?.resource || (!playing && status !== 'playing' && !!setup.playerStartMs),
        )
        if (stream?.source === 'temppass' && !happened('sleep') && !troubles()) {
          check('passEnds', !(clock.now() > passEndOf(stream) + 10 * SECOND))
        }
        if (name === 'logOut' && !troubles()) check('logoutEnds', !stream, player.name)
        if (setup.monitoring && !troubles()) checkSessions(player)
      }
    },
    /** Each fault is over, and has been for longer than any retry or pause. */
    afterHealing() {
      for (const player of live()) {
        const { status } = player.playback.getSnapshot()
        if (player.tab.client.getSnapshot().status === 'signedIn') check('noEndlessWait', status !== 'authorizing')
        if (!setup.monitoring) continue
        // A second fault may strike the search for a lost session, which then lapses by itself.
        if (troubles() <= 1 || setup.sessionMs !== 5 * MINUTE) checkSessions(player)
      }
    },
    afterHeartbeats() {
      for (const player of live()) {
        if (!setup.monitoring) continue
        checkSessions(player)
        const channel = player.onScreen()?.resource
        if (channel) check('streamIsCounted', player.sessions()[0]?.metadata.channel === channel, player.name)
      }
    },
    afterLastPlay: ({ playback }) =>
      check('endsUpWatching', playback.getSnapshot().playing === 'kids', JSON.stringify(playback.getSnapshot())),
    afterDisposal() {
      for (const player of live()) {
        check('noSessionLeft', !player.sessions().length, player.name)
        check('noTimerLeft', !player.timers.size, player.name)
      }
    },
  }
}
