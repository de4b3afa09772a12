import { machines } from 'tve-enabler/machines'
import { createVirtualClock } from 'tve-enabler/sandbox'
import { expect } from 'vitest'
import { createActor } from 'xstate'

// The simulation has no page, so each chart of the drop-in runs alone here. A script is a list of steps, each with all
// that it must make the page do.

const ACTS = [
  ...['showPicker', 'leaveThisTab', 'explainNoWindow', 'finishInPlace', 'finishAfterReload', 'cancelLogin'],
  ...['endWait', 'reload', 'announce'],
]
const FACTS = ['hasTurnedBack', 'isFramed', 'endsInPlace', 'mayReload', 'isParsed', 'hasCallback']

function openPage(id, input, inspect) {
  const clock = createVirtualClock()
  const page = { acts: [], facts: { ...input.facts }, clock, callIn: () => {} }
  const act = (name) => (value) => void page.acts.push(value ? `${name} ${value}` : name)
  page.windowNamed = (id) => ({
    id,
    isClosed: () => page.facts.closed,
    shownDocument: () => page.facts.document,
    returnedUrl: () => page.facts.returnedUrl,
    onCall: (listener) => ((page.callIn = listener), () => {}),
    load: act('load'),
    focus: act('focus'),
    close: (keepsFrame) => act(`close ${id}`)(keepsFrame && 'but keep the frame'),
  })
  const ports = {
    ...Object.fromEntries(ACTS.map((name) => [name, act(name)])),
    ...Object.fromEntries(FACTS.map((name) => [name, () => page.facts[name]])),
    hidePicker() {},
    resumePlays() {},
    needsWindow: async () => page.facts.needsWindow ?? Promise.reject(new Error('The client has stopped.')),
    leaveTopWindow: async (url) => (page.facts.isSandboxed ? Promise.reject(new Error('No.')) : act('top')(url)),
    tell: ({ value, errorCode, wasCached, isDeadEnd }) =>
      act('tell')([`${value}`, errorCode, wasCached && 'cached', isDeadEnd && 'dead end'].filter(Boolean).join(', ')),
  }
  page.actor = createActor(machines[id], { input: { ...input, ports }, clock, inspect }).start()
  return page
}

const script =
  (id, input, ...steps) =>
  async (inspect) => {
    const page = openPage(id, input, inspect)
    for (const [index, [step, ...acts]] of steps.entries()) {
      await step(page)
      await page.clock.advance(0)
      expect(page.acts.splice(0), `step ${index + 1}`).toEqual(acts)
    }
    page.actor.stop()
  }
const login = (facts, ...steps) => script('login-window', { facts }, ...steps)
const logout = (facts, ...steps) => script('logout-window', { facts }, ...steps)
const status = (tellsUnasked, ...steps) => script('page-status', { tellsUnasked }, ...steps)

const send = (type, fields?) => (page) => page.actor.send({ type, ...fields })
const after = (ms, facts?) => (page) => (Object.assign(page.facts, facts), page.clock.advance(ms))
const atOnce =
  (...steps) =>
  (page) =>
    steps.forEach((step) => step(page))
const choose = (name?) => (page) => send('provider.chosen', { window: name && page.windowNamed(name) })(page)
const askLogout = (name?) => (page) =>
  send('logout.asked', { window: name && page.windowNamed(name), expectsReload: true })(page)
const open = (url = 'A') => send('navigation.needed', { url })
const give = (value, errorCode = '', isDuringLogin = false) =>
  send('status.given', { status: { value, errorCode, isDuringLogin } })

const CHECK = { call: { method: 'checkAuthentication' } }
const FAILED = 'Generic Authentication Error'
const CANCELLED = 'Provider not Selected Error'
const NO_PROVIDER = 'Provider not Available Error'

export const DROP_IN = {
  'a login by redirect offers the picker after Back': login(
    {},
    [send('picker.needed'), 'showPicker'],
    [choose()],
    [open(), 'leaveThisTab A'],
    [open(), 'showPicker'],
    [send('cancel.asked'), 'cancelLogin'],
  ),
  'the last provider is used unasked only where it needs no window, and not after Back': login(
    {},
    [open()],
    [after(0, { needsWindow: false })],
    [open(), 'leaveThisTab A'],
    [send('login.ended')],
    [after(0, { needsWindow: true })],
    [open(), 'showPicker'],
    [send('login.ended')],
    [after(0, { needsWindow: false, hasTurnedBack: true })],
    [open(), 'showPicker'],
  ),
  'a window is focused, given a new page, and closed when it is back': login(
    { endsInPlace: true },
    [choose('popup')],
    [open(), 'load A'],
    [open(), 'focus'],
    [open('B'), 'load B'],
    [after(1000)],
    [after(100, { returnedUrl: 'R' }), 'close popup', 'finishInPlace R'],
    [send('cancel.asked')],
    [send('picker.needed'), 'showPicker'],
    [send('cancel.asked'), 'cancelLogin'],
  ),
  'a window that calls in is not waited for, and a call from one that is not back is passed over': login(
    {},
    [choose('frame')],
    [open(), 'load A'],
    [(page) => page.callIn()],
    [after(0, { returnedUrl: 'R' })],
    [(page) => page.callIn(), 'close frame', 'finishAfterReload R'],
  ),
  'a window that the viewer closed leads to the picker, whenever that was': login(
    {},
    [choose('first')],
    [open(), 'load A'],
    [after(0, { closed: true })],
    [open(), 'showPicker'],
    [choose('second'), 'close first'],
    [open(), 'showPicker'],
    [after(0, { closed: false })],
    [choose('second')],
    [open(), 'load A'],
    [after(100, { closed: true })],
    [send('cancel.asked'), 'close second but keep the frame', 'cancelLogin'],
  ),
  "a window with the page's document goes blank first, for three seconds at most": login(
    { document: 'first' },
    [choose('popup')],
    [open(), 'load about:blank'],
    [after(10, { document: 'second' }), 'load A'],
    [open('B'), 'load about:blank'],
    [after(2999)],
    [after(1), 'load B'],
    [open('C'), 'load about:blank'],
    [after(5000, { closed: true })],
  ),
  'a frame with no popup logs in through the top window, or says why not': login(
    { isFramed: true },
    [choose()],
    [open(), 'top A'],
    [after(0, { isSandboxed: true })],
    [choose()],
    [open(), 'explainNoWindow', 'cancelLogin'],
  ),

  "a logout that leaves for the provider's page is not reloaded, and ends at Back": logout(
    { mayReload: true },
    [askLogout()],
    [open(), 'leaveThisTab A'],
    [send('page.restored'), 'endWait'],
    [send('logout.ended')],
    [after(0, { isFramed: true })],
    [askLogout()],
    [open(), 'top A'],
    [send('page.restored'), 'endWait'],
    [send('logout.ended')],
  ),
  'a logout in a window, or with no way to show its page, ends in a reload': logout(
    { mayReload: true, isFramed: true, isSandboxed: true },
    [askLogout('popup')],
    [open(), 'load A'],
    [after(100, { returnedUrl: 'R' }), 'endWait'],
    [send('logout.ended'), 'close popup', 'reload'],
    [askLogout()],
    [open(), 'explainNoWindow', 'endWait'],
    [send('logout.ended'), 'reload'],
  ),
  'a logout that this page load did not ask for opens nothing': logout(
    {},
    [open(), 'endWait'],
    [askLogout()],
    [atOnce(send('logout.ended'), open(), askLogout()), 'endWait'],
    [send('logout.ended')],
  ),

  'a page for the SDK hears one status for each call, and none unasked': status(
    false,
    [give(1)],
    [atOnce(send('call.made', CHECK), give(1), give(1)), 'tell 1, cached'],
    [atOnce(send('call.made', CHECK), send('call.ended', CHECK), give(0))],
    [atOnce(send('launch.began'), give(0, FAILED), send('launch.ended'))],
    [atOnce(send('call.made', CHECK), give(0)), `tell 0, ${FAILED}`],
  ),
  'it hears each end of a login, also a success that follows a failure': status(
    false,
    [atOnce(send('login.stepped'), give(0, '', true))],
    [give(0, CANCELLED), `tell 0, ${CANCELLED}`],
    [atOnce(send('login.stepped'), give(1)), 'tell 1'],
    [atOnce(send('login.stepped'), give(0, FAILED), give(0)), `tell 0, ${FAILED}`],
    [give(1), 'tell 1'],
  ),
  "another page hears the launch's outcome once, but not that of the last page's logout": status(
    true,
    [atOnce(send('launch.began'), give(1), send('launch.ended')), 'tell 1'],
    [atOnce(send('launch.began'), give(0), send('lastLogout.finished'), send('launch.ended'))],
    [give(0, NO_PROVIDER), `tell 0, ${NO_PROVIDER}`],
    [give(0, NO_PROVIDER), `tell 0, ${NO_PROVIDER}, dead end`],
    [atOnce(send('picker.shown'), give(0, NO_PROVIDER)), `tell 0, ${NO_PROVIDER}`],
  ),

  'entitlementLoaded waits for the document, and for its definition': script(
    'page-load',
    {},
    [after(60_000)],
    [send('document.parsed')],
    [after(9950)],
    [after(50, { hasCallback: true }), 'announce'],
  ),
  'entitlementLoaded is given up after ten seconds': script(
    'page-load',
    { facts: { isParsed: true } },
    [after(10_000)],
    [after(60_000, { hasCallback: true })],
  ),
}
