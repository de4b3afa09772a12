import { html, raw } from 'hono/html'
import type { Session } from '../service/state.ts'
import { nameOf, type SandboxAccount, type SandboxProvider } from '../world.ts'

/** The `html` tag escapes each value put into it. */
export type Markup = ReturnType<typeof html>

const STYLE = `
:root { color-scheme: light dark; font: 17px/1.5 system-ui, sans-serif }
* { box-sizing: border-box }
body { margin: 0; min-height: 100vh; display: grid; place-items: center; background: color-mix(in srgb, Canvas 92%, #5570a0) }
main { width: min(27rem, 100vw - 2rem); margin: 1rem 0; padding: 2rem; border-radius: 1rem; background: Canvas;
  box-shadow: 0 .3rem 1.5rem #0002; overflow-wrap: anywhere }
h1 { margin: 0 0 .5rem; font-size: 1.5rem; line-height: 1.2 }
form { display: grid; gap: .7rem }
input, select, button { width: 100%; padding: .7rem 1rem; font: inherit; border: 1px solid #888; border-radius: .5rem }
input { font: 1.4rem ui-monospace, monospace; letter-spacing: .15em; text-transform: uppercase }
button { border-color: transparent; background: #2456c9; color: #fff; cursor: pointer }
button.quiet { border-color: #888; background: none; color: inherit }
:focus-visible { outline: 3px solid #e08a00; outline-offset: 2px }
[role=alert] { padding: .7rem 1rem; border-left: 4px solid #d33; background: #dd333320 }
footer { margin-top: 1.5rem; font-size: .8rem; opacity: .75 }`

const page = (title: string, content: Markup, head?: Markup): Markup =>
  html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="data:," />
        <title>${title}</title>
        ${head} ${raw(`<style>${STYLE}</style>`)}
      </head>
      <body>
        <main>
          <h1>${title}</h1>
          ${content}
          <footer>This is the tve-enabler sandbox. No real provider or account is involved.</footer>
        </main>
      </body>
    </html>`

const alert = (problem?: string): Markup | undefined => (problem ? html`<p role="alert">${problem}</p>` : undefined)

export const messagePage = (title: string, text: string): Markup => page(title, html`<p>${text}</p>`)

export const homePage = (): Markup =>
  page(
    'TV Everywhere sandbox',
    html`<p>A local stand-in for the Adobe Pass REST API v2. Give an app this origin as its base URL.</p>
      <ul>
        <li><a href="/activate">Activate a TV</a></li>
        <li><a href="/sandbox/software-statement.txt">Software statement</a></li>
        <li><a href="/sandbox/public-key.pem">Public key for media tokens</a></li>
      </ul>`,
  )

export const codePage = (typed: string, problem?: string): Markup =>
  page(
    'Activate your TV',
    html`${alert(problem)}
      <form method="post" action="/activate">
        <label for="code">Code shown on your TV</label>
        <input
          id="code"
          name="code"
          value="${typed}"
          required
          autofocus
          autocomplete="off"
          autocapitalize="characters"
          spellcheck="false"
        />
        <button>Continue</button>
      </form>`,
  )

export const pickerPage = ({ code, caller }: Session): Markup =>
  page(
    'Choose your TV provider',
    html`<form method="post" action="/activate">
      <input type="hidden" name="code" value="${code}" />
      <label for="provider">Provider</label>
      <select id="provider" name="provider" required autofocus>
        ${Array.from(caller.requestor.providers.values(), (provider) => html`<option value="${provider.id}">${nameOf(provider)}</option>`)}
      </select>
      <button>Continue</button>
    </form>`,
  )

const accountButton = ({ id }: SandboxAccount, index: number): Markup =>
  html`<button name="account" value="${id}" ${index === 0 && raw('autofocus')}>Log in as ${id}</button>`

const packageOf = ({ id, denied }: SandboxAccount): Markup =>
  html`<li><b>${id}</b> gets everything${denied?.length ? ` except ${denied.join(', ')}` : ''}.</li>`

export const loginPage = (
  action: string,
  session: Session,
  provider: SandboxProvider,
  accounts: SandboxAccount[],
): Markup =>
  page(
    `Log in to ${nameOf(provider)}`,
    html`<p>${session.caller.requestor.name} wants to check your subscription.</p>
      <ul>
        ${accounts.map(packageOf)}
      </ul>
      <form method="post" action="${action}">
        ${accounts.map(accountButton)}
        <button class="quiet" name="outcome" value="fail">Fail the login</button>
        <button class="quiet" name="outcome" value="cancel">Cancel</button>
      </form>`,
  )

/** It goes on by itself, because an app may open it in a view that nobody sees. */
export const logoutPage = (action: string, provider: SandboxProvider): Markup =>
  page(
    `Logged out of ${nameOf(provider)}`,
    html`<p>Taking you back to the app.</p>
      <form method="post" action="${action}"><button autofocus>Continue</button></form>`,
    html`<meta http-equiv="refresh" content="1; url=${action}&amp;continue=1" />`,
  )

export const logo = (provider: SandboxProvider): Markup =>
  html`<svg xmlns="http://www.w3.org/2000/svg" width="112" height="33" viewBox="0 0 112 33">
    <rect width="112" height="33" rx="6" fill="#2456c9" />
    <text x="56" y="21" text-anchor="middle" font-family="sans-serif" font-size="12" fill="#fff">
      ${nameOf(provider)}
    </text>
  </svg>`
