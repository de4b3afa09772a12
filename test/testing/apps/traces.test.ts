// @vitest-environment happy-dom
import { describe, expect, it } from 'vitest'
import { recordSteps } from '../failing.ts'
import { APPS, journeyOf } from './apps.ts'

describe.each([
  ['the client', false],
  ['the remote client', true],
])("an app's own calls, on %s, are not taken for the viewer's", (_, gateway) => {
  it.each([
    ['react', 'launch play pickProvider logIn timePasses playExcluded signOut finishLogout'],
    ['react', 'signedInEarlier launch leavePlay play reload'],
    ['vue', 'launch playExcluded pickProvider logIn serviceSlows play otherTabLogsOut'],
    ['tv', 'launch play pickProvider logIn stop leavePlay'],
    ['tv', 'signedInEarlier launch streamsRunOut play takeOver streamTakenOver'],
  ])('%s: %s', async (name, steps) => {
    const { app, driverOf, ...options } = APPS[name]
    const trace = await recordSteps(steps, { ...options, gateway, driver: driverOf(app) })
    const plan = journeyOf(name, { gateway }).fromTrace(trace)
    expect([plan.steps.join(' '), plan.unexpressed]).toEqual([steps, []])
  })
})
