// Histories that a search once found, shrunk. Unlike a seed, each stays the same when the generator changes.
import { describe, expect, it } from 'vitest'
import { MINUTE, SECOND } from './history.ts'
import { replayCommand } from './search.ts'
import { subjectOf } from './subjects.ts'

const TV = { flow: 'second-screen' }
const FORCED = { force: true }

const KEPT = {
  client: {
    'the profile of a login whose page is used up ends before the app hears of it': {
      setup: { apps: [{}] },
      steps: [
        ['beginLogin', 0, 'cablevue', FORCED],
        ['finishElsewhere', 0, 'cablevue'],
        ['offline'],
        ['handleExternalURL', 0],
        ['service', 'dropProfiles'],
      ],
    },
    'a code dies with its registration just before the viewer presses Play': {
      setup: { apps: [TV], ending: 'play' },
      steps: [
        ['beginLogin', 0, 'cablevue', { skipPicker: true }],
        ['service', 'revokeClients'],
      ],
    },
    'a code dies with its provider just before the viewer presses Play': {
      setup: { apps: [TV], ending: 'play' },
      steps: [
        ['beginLogin', 0, 'cablevue'],
        ['closeProvider', 'cablevue'],
      ],
    },
    'a tab refreshes a pass that another tab has replaced and then ended': {
      setup: { apps: [{}, {}] },
      steps: [
        ['beginLogin', 0, 'skyband', FORCED],
        ['beginLogin', 1, 'temppass', FORCED],
        ['finishElsewhere', 0, 'skyband'],
        ['setRequestor', 0],
        ['wait', 20 * SECOND],
        ['logout', 0],
        ['refreshProfile', 1],
      ],
    },
    "an app takes over a code that only another app's identity can use": {
      setup: { apps: [TV, {}, { ...TV, identity: 'serviceToken' }], ending: 'relaunch' },
      steps: [
        ['beginLogin', 2, 'cablevue', FORCED],
        ['finishElsewhere', 2, 'cablevue'],
        ['offline'],
        ['sleep', 3 * MINUTE],
        ['wait', 20 * SECOND],
        ['recover'],
        ['logout', 1],
        ['beginLogin', 2, 'cablevue', { skipPicker: true }],
      ],
    },
    'a logout is owed for a profile that has gone, and another app shares a newer one': {
      setup: { apps: [{ requestor: 'SISTER', identity: 'serviceToken' }, { identity: 'serviceToken' }] },
      steps: [
        ['signIn', 0],
        ['breakLogout', { status: 429 }],
        ['logout', 0],
        ['wait', 20 * SECOND],
        ['service', 'dropProfiles'],
        ['signIn', 1],
        ['beginLogin', 0, 'cablevue', FORCED],
      ],
    },
  },
  gateway: {
    "a tab with a page sends a TV's logout before the TV does": {
      setup: { apps: [TV, { requestor: 'SISTER' }, { ...TV, requestor: 'SISTER' }] },
      steps: [
        ['beginLogin', 2, 'cablevue', FORCED],
        ['answerScreen', 2, 'cablevue'],
        ['storageFails', 'write', 12],
        ['checkAuthorization', 1, 'premium'],
        ['logout', 0],
        ['storageFails', 'write', 2],
        ['getAuthorization', 1, 'kids'],
        ['wait', 10 * SECOND],
      ],
    },
    'the store refuses a cancel, and the app restarts': {
      setup: { apps: [TV] },
      steps: [
        ['beginLogin', 0, 'nobody', { ...FORCED, skipPicker: true }],
        ['storageFails', 'write', 2],
        ['cancel', 0],
        ['restart', 0],
      ],
    },
    'an instance finishes the launch of a requestor that the app has left': {
      setup: { apps: [{ requestor: 'SISTER' }, {}, { requestor: 'SISTER' }] },
      steps: [
        ['beginLogin', 0, 'cablevue'],
        ['setRequestor', 2, 'NOBODY'],
      ],
    },
  },
}

describe.each(Object.keys(KEPT))('no rule of the %s simulation breaks when', (name) => {
  it.each(Object.entries(KEPT[name]))('%s', async (_, history) => {
    const subject = await subjectOf(name)
    expect(await subject.simulate(history), replayCommand(history, subject)).toBeUndefined()
  })
})
