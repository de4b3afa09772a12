import { Hono, type Context } from 'hono'
import { describeError, ERROR_CODES, Refusal, type SandboxErrorCode } from '../service/errors.ts'
import { LOGOUT_PAGE } from '../service/logout.ts'
import { publicKeyOf } from '../service/media-token.ts'
import { softwareStatement } from '../service/registration.ts'
import type { Service } from '../service/state.ts'
import {
  checkOpen,
  chooseProvider,
  DeadEnd,
  logIn,
  logoutBehind,
  openSessionOf,
  providerOf,
  redirectUrlOf,
  sessionBehind,
} from '../viewer.ts'
import { codePage, homePage, loginPage, logo, logoutPage, messagePage, pickerPage } from './views.ts'

const urlOf = (c: Context): URL => new URL(c.req.url)
const ownAddress = (c: Context): string => urlOf(c).pathname + urlOf(c).search
const formOf = async (c: Context): Promise<URLSearchParams> => new URLSearchParams(await c.req.text())
const leaveFor = (c: Context, url: string): Response => c.redirect(new URL(url).href)

/** What a browser sees: the provider's login and logout, and an activation page. */
export function createPages(service: Service): Hono {
  const pages = new Hono()

  pages.get('/api/v2/authenticate/:requestor/:code', (c) => {
    const session = checkOpen(service, sessionBehind(service, urlOf(c)))
    const redirectUrl = redirectUrlOf(session)
    return providerOf(session).tempPass ? leaveFor(c, redirectUrl) : c.redirect(`/provider/login?code=${session.code}`)
  })

  pages.get('/provider/login', (c) => {
    const session = checkOpen(service, sessionBehind(service, urlOf(c)))
    return c.html(loginPage(ownAddress(c), session, providerOf(session), [...service.world.accounts.values()]))
  })

  pages.post('/provider/login', async (c) => {
    const form = await formOf(c)
    const session = sessionBehind(service, urlOf(c))
    // The redirect URL belongs to the TV's app, which a phone's browser could not open.
    const redirectUrl = c.req.query('from') === 'activate' ? undefined : redirectUrlOf(session)
    const gaveUp = form.has('outcome')
    if (!gaveUp) {
      const account = service.world.accounts.get(form.get('account') ?? '')
      if (!account) throw new DeadEnd('There is no such account. Go back and choose one.')
      logIn(service, session, account)
    }
    if (redirectUrl) return leaveFor(c, redirectUrl)
    return c.redirect(gaveUp ? `/activate?code=${session.code}&failed=1` : '/activate/done')
  })

  pages.get('/activate', (c) => {
    const problem = c.req.query('failed') && 'The login did not finish. You can try again with the same code.'
    return c.html(codePage(c.req.query('code') ?? '', problem))
  })

  pages.post('/activate', async (c) => {
    const form = await formOf(c)
    const typed = form.get('code') ?? ''
    try {
      const session = openSessionOf(service, typed)
      const providerId = form.get('provider') || undefined
      if (!session.provider && !providerId) return c.html(pickerPage(session))
      const needsLogin = chooseProvider(service, session, providerId)
      return c.redirect(needsLogin ? `/provider/login?code=${session.code}&from=activate` : '/activate/done')
    } catch (error) {
      if (!(error instanceof DeadEnd)) throw error
      // A typing slip is no HTTP error, which browsers would log to the console.
      return c.html(codePage(typed, error.message))
    }
  })

  pages.get('/activate/done', (c) =>
    c.html(messagePage('You are signed in', 'Go back to your TV. It will carry on in a moment.')),
  )

  pages.on(['GET', 'POST'], LOGOUT_PAGE, (c) => {
    const { provider, redirectUrl } = logoutBehind(service, urlOf(c))
    const isDone = c.req.method === 'POST' || c.req.query('continue')
    return isDone ? leaveFor(c, redirectUrl) : c.html(logoutPage(ownAddress(c), provider))
  })

  pages.get('/', (c) => c.html(homePage()))
  pages.get('/favicon.ico', (c) => c.body(null, 204))
  pages.get('/sandbox/public-key.pem', (c) => c.text(publicKeyOf(service)))
  pages.get('/sandbox/software-statement.txt', (c) => c.text(softwareStatement()))

  pages.get('/sandbox/logo.svg', async (c) => {
    const provider = service.world.providers.get(urlOf(c).searchParams.get('provider') ?? '')
    return provider ? c.body(String(await logo(provider)), 200, { 'content-type': 'image/svg+xml' }) : c.notFound()
  })

  pages.get('/sandbox/errors/:code', (c) => {
    const code = c.req.param('code') as SandboxErrorCode
    if (!ERROR_CODES.includes(code)) return c.notFound()
    const { message, status, action } = describeError(service, new Refusal(code))
    return c.html(messagePage(code, `${message} The status is ${status}, and the action is "${action}".`))
  })

  return pages
}
