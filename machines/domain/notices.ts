import type { Notice } from './ports.ts'

/** Whether the notice tells the app to show a step of a login, or a logout's page. */
export const announcesStep = ({ type }: Notice): boolean =>
  type === 'picker.needed' || type === 'navigation.needed' || type === 'code.issued'
