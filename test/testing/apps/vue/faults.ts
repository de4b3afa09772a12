const BEFORE_RETURN = 'watch(snapshot, ({ status, url }) => {'
const adding = (code) => [BEFORE_RETURN, `${code}; ${BEFORE_RETURN}`]

/** What the app then does, the journey that shows it, what its failure says, and the edits of its source. */
export const faults = [
  [
    'reads the snapshot only after its own calls',
    'signedInEarlier launch otherTabLogsOut',
    'see.signedOut',
    [
      'const snapshot = useSnapshot()',
      `const snapshot = shallowRef(tv.getSnapshot())
      let isAsking = true
      root.addEventListener('click', () => (isAsking = true), true)
      tv.subscribe((next) => {
        if (isAsking) snapshot.value = next
        if (next.status === 'signedIn') isAsking = false
      })`,
    ],
  ],
  [
    "never opens the provider's page",
    'launch signIn pickProvider',
    'see.providerLogin',
    ["if (status === 'navigating') location.assign(url)", ''],
  ],
  [
    "never opens the provider's logout page",
    'signedInEarlier launch signOut',
    'see.providerLogout',
    ["if (status === 'signingOut' && url) location.assign(url)", ''],
  ],
  [
    'spins for ever after a failed launch',
    'goOffline launch',
    'see.unavailable',
    ['We cannot start. <button @click="retry">Try again</button>', '<progress />'],
  ],
  [
    'says nothing of a failed login',
    'launch signIn pickProvider failLogin',
    'see.loginFailed',
    ['viewerMessage(snapshot.value.error), ', ''],
  ],
  [
    'never clears the message of a failed play',
    'signedInEarlier launch playExcluded play',
    'see.noError',
    adding('const problem = shallowRef(); watch(playback, ({ error }) => error && (problem.value = error))'),
    ['viewerMessage(playback.value.error)', 'viewerMessage(problem.value)'],
  ],
  [
    'drops the play that led to the login',
    'launch play pickProvider logIn',
    '0 media tokens',
    ['{ computed,', '{ onMounted, computed,'],
    adding('onMounted(() => playback.value.stop())'),
  ],
  [
    "plays on after another tab's logout",
    'signedInEarlier launch play otherTabLogsOut',
    'see.stopped',
    ['signal.onabort = () => stream.value === authorization && (stream.value = null)', ''],
    ['@click="tv.logout()"', '@click="stream = null; tv.logout()"'],
    ['@click="playback.stop()"', '@click="stream = null; playback.stop()"'],
  ],
  [
    'has its padlocks the wrong way round',
    'signedInEarlier launch',
    'see.padlocks',
    ["channel.access === 'locked' ||", "channel.access === 'unlocked' ||"],
  ],
  [
    'trusts a flag of its own at launch',
    'signedInEarlier launch signInExpires restart',
    'see.signedOut',
    adding(`const wasSignedIn = !!localStorage.getItem('signedIn')
      watch(snapshot, ({ status }) => {
        if (status === 'signedIn') localStorage.setItem('signedIn', 'yes')
        if (status === 'signingOut') localStorage.removeItem('signedIn')
      })`),
    [
      "computed(() => snapshot.value.status === 'signedIn')",
      "computed(() => wasSignedIn || snapshot.value.status === 'signedIn')",
    ],
  ],
  [
    'signs out when a play fails',
    'signedInEarlier launch playExcluded',
    'status signingOut',
    adding('watch(playback, ({ error }) => error && tv.logout())'),
  ],
  [
    'leaves its guide unlocked after a logout',
    'signedInEarlier launch signInExpires',
    'see.padlocks',
    [
      'const guide = useGuide(CHANNELS)',
      `const latest = useGuide(CHANNELS)
      const guide = shallowRef(latest.value)
      let wasUnlocked = false
      watch(latest, (entries) => {
        if (!wasUnlocked || entries[0].authorized) guide.value = entries
        wasUnlocked ||= entries[0].authorized
      })`,
    ],
  ],
  [
    'shows a cancel as an error',
    'launch signIn cancel',
    'see.noError',
    [
      'viewerMessage(snapshot.value.error)',
      "viewerMessage(snapshot.value.error) ?? (snapshot.value.error && 'Something went wrong.')",
    ],
  ],
]
