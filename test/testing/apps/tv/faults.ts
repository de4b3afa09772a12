const adding = (code) => ['  tv.subscribe(draw)', `${code}; tv.subscribe(draw)`]
const keeping = (name) => ['let guide = []', `let guide = []; let ${name}`]

/** What the app then does, the journey that shows it, what its failure says, and the edits of its source. */
export const faults = [
  [
    'shows its first code for each later login',
    'launch signIn pickProvider cancel signIn pickProvider',
    'see.code',
    keeping('code'),
    ['${snapshot.code}', '${(code ??= snapshot.code)}'],
  ],
  [
    'only hides the code on Back',
    'launch signIn pickProvider cancel',
    'status awaitingSecondScreen',
    [
      'function back() {',
      `function back() {
      if (tv.getSnapshot().code) return screen.replaceChildren(...home({ status: 'signedOut' }, {}).filter(Boolean))`,
    ],
  ],
  [
    'keeps the code on screen after the login',
    'launch signIn pickProvider logIn',
    'see.signedIn',
    [
      'function draw() {',
      'function draw() { if (/^Enter/.test(screen.textContent) && /^sign(ed|ing)In/.test(tv.getSnapshot().status)) return',
    ],
  ],
  [
    'goes blank when the code expires',
    'launch signIn pickProvider codeExpires',
    'see.signedOut',
    [
      'switch (snapshot.status) {',
      "if (snapshot.error?.code === 'code_expired') return []; switch (snapshot.status) {",
    ],
  ],
  [
    'starts the video before the play is permitted',
    'launch play',
    'see.stopped',
    [
      '=> playback.play(channel)',
      `=> {
      player.replaceChildren(element('video', { title: channel }))
      playback.play(channel)
    }`,
    ],
  ],
  [
    "hands the player the resource's id for a token",
    'signedInEarlier launch play',
    'see.playing',
    ['src: mediaToken', 'src: resource'],
  ],
  [
    'never signs in to play',
    'launch play',
    'status signedOut',
    [
      '=> playback.play(channel)',
      '=> tv.getSnapshot().profile ? playback.play(channel) : tv.checkAuthorization(channel).catch((error) => screen.append(notice(error)))',
    ],
  ],
  [
    'adds a key listener at each draw',
    'launch signIn pickProvider',
    'a listener at each draw',
    ['function draw() {', "function draw() { screen.addEventListener('keydown', (event) => onKey(event))"],
  ],
  [
    "keeps the first provider's name after a change",
    'signedInEarlier launch changeProvider pickOtherProvider logIn',
    'see.signedIn',
    keeping('name'),
    ['${provider.displayName}', '${(name ??= provider.displayName)}'],
  ],
  [
    'spins when a play is blocked',
    'signedInEarlier launch streamsRunOut play',
    'see.blocked',
    ["[notice(watching.reason), button('Watch here', () => playback.takeOver())]", "[element('progress')]"],
  ],
  [
    'plays on after its stream was taken over',
    'signedInEarlier launch play streamTakenOver',
    'see.stopped',
    [
      'signal.onabort = () => video.remove()',
      "signal.onabort = () => queueMicrotask(() => playback.getSnapshot().reason === 'takenOver' || video.remove())",
    ],
  ],
  [
    'hides the video on Stop, and keeps its session',
    'signedInEarlier launch play stop',
    'still counts the stream',
    ['else playback.stop()', 'else if (player.firstChild) player.replaceChildren(); else playback.stop()'],
  ],
  [
    'tries a failed play again at once, without end',
    'launch goOffline playExcluded pickProvider',
    'status choosingProvider',
    adding("playback.subscribe(({ status, resource }) => status === 'failed' && play(resource))"),
  ],
  [
    'begins a login at each launch',
    'launch',
    'status choosingProvider',
    ["tv.setRequestor('EXAMPLE')", "tv.setRequestor('EXAMPLE'); tv.getAuthentication()"],
  ],
]
