/** What the app then does, the journey that shows it, what its failure says, and the edits of its source. */
export const faults = [
  [
    'asks for its padlocks once, on mount',
    'launch playExcluded pickProvider logIn',
    'see.padlocks',
    ['}, [providerId])', '}, [])'],
    ['if (!providerId) return', ''],
  ],
  [
    'names a fixed provider',
    'launch signIn pickOtherProvider logIn',
    'see.signedIn',
    ['with {provider.displayName}', 'with CableVue'],
  ],
  [
    'sends the first provider, whichever is picked',
    'launch signIn pickProvider',
    'another provider',
    ['setSelectedProvider(id)', 'setSelectedProvider(providers[0].id)'],
  ],
  [
    'only hides its picker on Cancel',
    'launch signIn cancel',
    'status choosingProvider',
    [
      'function Picker({ tv, providers }) {',
      'function Picker({ tv, providers }) { const [isHidden, hide] = useState(false); if (isHidden) return null',
    ],
    ['onClick={() => tv.setSelectedProvider(null)}', 'onClick={() => hide(true)}'],
  ],
  [
    'plays on when the watch page is left',
    'signedInEarlier launch play stop',
    'see.stopped',
    ['clock.clearTimeout(timer)\n      player.stop()', 'clock.clearTimeout(timer)'],
    ['player.start(authorization)', 'player.stop(); player.start(authorization)'],
  ],
  [
    'never hands the return address to the client',
    'launch signIn pickProvider failLogin',
    'see.loginFailed',
    ['if (url) tv.handleExternalURL(url)', ''],
  ],
  [
    'shows Sign in while it starts',
    'serviceSlows launch',
    'see.waiting',
    ["{status === 'signedOut' &&", "{(status === 'signedOut' || status === 'initializing') &&"],
  ],
  [
    'says nothing of a refused play',
    'signedInEarlier launch playExcluded',
    'see.denied',
    ['setWaiting(false)\n      setProblem(error)', 'setWaiting(false)'],
  ],
  [
    'keeps its spinner after a refused play',
    'signedInEarlier launch playExcluded',
    'see.idle',
    ['setWaiting(false)\n      setProblem(error)', 'setProblem(error)'],
  ],
  [
    'signs out of its own state alone',
    'signedInEarlier launch signOut',
    'status signedIn',
    [
      'const { status, provider, error } = snapshot',
      "const [isOut, setOut] = useState(false); const { status, provider, error } = isOut ? { status: 'signedOut' } : snapshot",
    ],
    ['tv.logout()', 'setOut(true)'],
  ],
  [
    'keeps a media token for the next play',
    'signedInEarlier launch play play',
    '0 media tokens',
    ['const player = {', 'const kept = new WeakMap(); const player = {'],
    ['const permit = resumed.current', 'resumed.current ??= kept.get(tv)?.[channel]; const permit = resumed.current'],
    [
      'player.start(authorization)',
      'kept.set(tv, { ...kept.get(tv), [channel]: authorization }); player.start(authorization)',
    ],
  ],
  [
    'stays on the first channel when the route changes',
    'signedInEarlier launch playExcluded play',
    '0 media tokens',
    ['}, [channel, key])', '}, [])'],
  ],
  [
    'starts a play that was left while it waited',
    'signedInEarlier launch leavePlay',
    'see.stopped',
    ['tv.getAuthorization(channel, { signal })', 'tv.getAuthorization(channel)'],
  ],
]
