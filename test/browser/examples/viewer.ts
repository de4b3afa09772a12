import type { Page } from 'playwright-core'
import { expect } from 'vitest'

export const control = (page: Page, name: string) =>
  page.getByRole('button', { name, exact: true }).or(page.getByRole('link', { name, exact: true }))

export const press = (page: Page, name: string) => control(page, name).click()

/** Leaves the React app's watch page, if it shows. */
export async function goToGuide(page: Page) {
  if (await control(page, 'All channels').isVisible()) await press(page, 'All channels')
}

export async function play(page: Page, channel: string) {
  await goToGuide(page)
  await press(page, `Play ${channel}`)
}

/** Waits until the page shows `text`. */
export const sees = (page: Page, text: string | RegExp) =>
  expect.poll(() => page.locator('body').innerText()).toMatch(text)

export const SIGNED_IN = 'You are signed in with CableVue.'
export const SIGNED_OUT = 'You are signed out.'
export const PROVIDER_LOGIN = 'Log in to CableVue'

export async function goToProvider(page: Page) {
  await sees(page, 'You are signed out')
  await press(page, 'Sign in')
  await press(page, 'CableVue')
  await sees(page, PROVIDER_LOGIN)
}

export async function signIn(page: Page) {
  await goToProvider(page)
  await press(page, 'Log in as basic')
  await sees(page, SIGNED_IN)
}
