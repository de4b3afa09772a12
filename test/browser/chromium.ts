import { chromium, type Browser, type BrowserContext, type BrowserContextOptions, type Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { findChromium } from './find-chromium.ts'

const ALLOWED_HOSTS = ['127.0.0.1', 'localhost']
export const PATIENCE_MS = 60_000

export const QUIET_NETWORK = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-first-run',
  '--no-proxy-server',
  // Blocking by `context.route` would miss redirects, and would answer CORS preflights in the server's place.
  `--host-resolver-rules=MAP * ~NOTFOUND, ${ALLOWED_HOSTS.map((host) => `EXCLUDE ${host}`).join(', ')}`,
]

// The last `--disable-features` wins, so this also repeats the ones of Playwright's that matter here.
export const UNWANTED_FEATURES = [
  'AimEnabled,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,LensOverlay,MediaRouter',
  'NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch,Translate',
  // Even headless, each profile would load the address bar's pop-ups, which costs more than most tests do.
  'WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,SpareRendererForSitePerProcess',
]

/**
 * A script for a page that Back must restore. Chromium drops a frozen page when one of its Web Locks is granted or
 * wanted, which is a matter of timing. An `http:` page has none.
 */
export const STAYS_FROZEN = 'delete Navigator.prototype.locks;'

export interface LaunchOptions {
  /** Lets Back restore a frozen page, as browsers do. Playwright turns that off, and `page.goBack` hangs with it on. */
  backForwardCache?: boolean
}

/** A Chromium that can reach this machine only. The caller closes it. */
export const launchChromium = ({ backForwardCache }: LaunchOptions = {}): Promise<Browser> =>
  chromium.launch({
    executablePath: findChromium(),
    args: [...QUIET_NETWORK, `--disable-features=${UNWANTED_FEATURES.join()}`],
    ignoreDefaultArgs: backForwardCache ? ['--disable-back-forward-cache'] : [],
  })

/** One person's browser: its pages share storage with each other and with no other profile. */
export interface Profile {
  context: BrowserContext
  /** Opens a new tab. */
  open(url: string): Promise<Page>
  /** Console errors, uncaught errors and blocked requests so far. Any that is left when the test ends fails it. */
  problems: string[]
  /** Lets the test pass in spite of console errors that it causes on purpose, such as `/status of 403/`. */
  allowErrors(...patterns: RegExp[]): void
}

function isBlocked(url: string): boolean {
  const { protocol, hostname } = new URL(url)
  return /^(http|ws)s?:$/.test(protocol) && !ALLOWED_HOSTS.includes(hostname)
}

async function openProfile(browser: Browser, options?: BrowserContextOptions): Promise<Profile> {
  const context = await browser.newContext(options)
  context.setDefaultTimeout(PATIENCE_MS)
  const problems: string[] = []
  const allowed: RegExp[] = []
  const noteError = (text: string) => allowed.some((pattern) => pattern.test(text)) || problems.push(text)
  const noteUrl = (url: string) => isBlocked(url) && problems.push(`Blocked a request to ${url}`)

  context.on('console', (line) => line.type() === 'error' && noteError(`${line.text()} (${line.location().url})`))
  context.on('weberror', (event) => noteError(`Uncaught ${event.error().stack || event.error()}`))
  context.on('request', (request) => noteUrl(request.url()))
  context.on('page', (page) => page.on('websocket', (socket) => noteUrl(socket.url())))
  onTestFinished(async () => {
    const seen = [...problems]
    await context.close()
    expect(seen, 'console errors and blocked requests').toEqual([])
  })

  return {
    context,
    problems,
    allowErrors: (...patterns) => void allowed.push(...patterns),
    async open(url) {
      const page = await context.newPage()
      await page.goto(url)
      return page
    },
  }
}

/**
 * Runs one Chromium for the enclosing file or `describe`. Inside a test, the returned function opens an empty profile,
 * which is checked and closed when that test ends.
 *
 * @example
 * const newProfile = useChromium()
 * it('loads', async () => {
 *   const page = await (await newProfile()).open(url)
 * })
 */
export function useChromium(options?: LaunchOptions): (options?: BrowserContextOptions) => Promise<Profile> {
  let browser: Browser
  beforeAll(async () => void (browser = await launchChromium(options)))
  afterAll(() => browser?.close())
  return (contextOptions) => openProfile(browser, contextOptions)
}
