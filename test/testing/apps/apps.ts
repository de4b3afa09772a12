import { createJourney } from 'tve-enabler/testing'
import * as react from './react/App.tsx'
import { driverOf as reactDriver } from './react/driver.tsx'
import * as tv from './tv/app.ts'
import { driverOf as tvDriver } from './tv/driver.ts'
import * as vue from './vue/app.ts'
import { driverOf as vueDriver } from './vue/driver.ts'

const COMMON = ['trouble', 'secondProvider', 'otherTabs']

/** Three correct apps of different build. */
export const APPS = {
  react: { app: react, driverOf: reactDriver, parts: [...COMMON, 'resumeAuthorization', 'watchPage'] },
  vue: { app: vue, driverOf: vueDriver, parts: [...COMMON, 'playback'] },
  tv: { app: tv, driverOf: tvDriver, parts: [...COMMON, 'playback', 'concurrency'], flow: 'second-screen' },
}

/** The journey of one of them. `changes` may hold another `app`, and any option of `createJourney`. */
export function journeyOf(name, changes) {
  const { app, driverOf, ...options } = { ...APPS[name], ...changes }
  return createJourney({ driver: driverOf(app), ...options })
}
