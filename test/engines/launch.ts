import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer, type AddressInfo, type Server } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { vi } from 'vitest'
import { QUIET_NETWORK, UNWANTED_FEATURES } from '../browser/chromium.ts'
import { findChromium } from '../browser/find-chromium.ts'
import { connectOverHttp, connectToMarionette, type Driver } from './webdriver.ts'

/** What a launch may use. All of it ends with the browser. */
interface Bench {
  /** The browser's home. */
  folder: string
  /** A proxy that hangs up, for whatever the browser's settings have not turned off. Loopback is not sent there. */
  deadEndPort: number
  start(program: string, args: string[], options?: SpawnOptions): Promise<ChildProcess>
}

const eventually = <Value>(attempt: () => Value) => vi.waitFor(attempt, { timeout: 240_000, interval: 100 })

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return (server.address() as AddressInfo).port
}

async function startDriver({ start }: Bench, program: string, options?: SpawnOptions): Promise<number> {
  const probe = createServer()
  const port = await listen(probe)
  await once(probe.close(), 'close')
  await start(program, [`--port=${port}`], options)
  await eventually(() => fetch(`http://127.0.0.1:${port}/status`))
  return port
}

const chromium = async (bench: Bench) =>
  connectOverHttp(await startDriver(bench, 'chromedriver'), {
    'goog:chromeOptions': {
      binary: findChromium(),
      args: [
        '--headless',
        '--no-sandbox',
        '--disable-dev-shm-usage',
        ...QUIET_NETWORK,
        `--disable-features=${UNWANTED_FEATURES}`,
      ],
      excludeSwitches: ['disable-popup-blocking'],
    },
  })

const FIREFOX_OFF = [
  ...['app.normandy.enabled', 'app.update.auto', 'extensions.update.enabled', 'media.gmp-manager.updateEnabled'],
  ...['datareporting.healthreport.uploadEnabled', 'datareporting.policy.dataSubmissionEnabled'],
  ...['datareporting.usage.uploadEnabled', 'toolkit.telemetry.unified', 'browser.region.update.enabled'],
  ...['network.captive-portal-service.enabled', 'network.connectivity-service.enabled', 'dom.push.connection.enabled'],
  ...['browser.safebrowsing.malware.enabled', 'browser.safebrowsing.phishing.enabled', 'browser.newtabpage.enabled'],
  ...['network.proxy.failover_direct', 'network.proxy.allow_bypass', 'dom.ipc.processPrelaunch.enabled'],
]

async function firefox({ folder, deadEndPort, start }: Bench) {
  const preferences = {
    ...Object.fromEntries(FIREFOX_OFF.map((name) => [name, false])),
    'network.dns.disablePrefetch': true,
    'network.dns.forceResolve': '127.0.0.1',
    'network.trr.mode': 5,
    'network.proxy.type': 1,
    'network.proxy.http': '127.0.0.1',
    'network.proxy.http_port': deadEndPort,
    'network.proxy.ssl': '127.0.0.1',
    'network.proxy.ssl_port': deadEndPort,
    'marionette.port': 0,
    // Automation would turn off the popup blocker, and the partitioning of a frame's storage.
    'dom.disable_open_during_load': true,
    'network.cookie.cookieBehavior': 5,
  }
  const lines = Object.entries(preferences).map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`)
  writeFileSync(join(folder, 'user.js'), lines.join('\n'))
  await start('firefox-esr', ['--headless', '--no-remote', '--marionette', '--profile', folder, 'about:blank'])
  const readPort = () => Number(/\d+/.exec(readFileSync(join(folder, 'MarionetteActivePort'), 'utf8'))![0])
  return connectToMarionette(await eventually(readPort))
}

async function webkit(bench: Bench) {
  const screen = await bench.start('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  const [display] = await once(screen.stdout!, 'data')
  const env = { DISPLAY: `:${Number(display)}`, WEBKIT_DISABLE_COMPOSITING_MODE: '1', NO_AT_BRIDGE: '1' }
  const binary = readdirSync('/usr/lib')
    .map((name) => `/usr/lib/${name}/webkit2gtk-4.1/MiniBrowser`)
    .find(existsSync)
  return connectOverHttp(await startDriver(bench, 'WebKitWebDriver', { env }), {
    'webkitgtk:browserOptions': { binary, args: ['--automation'] },
  })
}

const LAUNCHERS = { Chromium: chromium, Firefox: firefox, WebKit: webkit }
export type Engine = keyof typeof LAUNCHERS
export const ENGINES = Object.keys(LAUNCHERS) as Engine[]

/** Debian's build of an engine, which can reach this machine only. */
export function launch(engine: Engine): { driver: Promise<Driver>; close(): Promise<void> } {
  const folder = mkdtempSync(join(tmpdir(), 'tve-engine-'))
  const deadEnd = createServer((socket) => socket.destroy())
  const children: ChildProcess[] = []

  const driver = listen(deadEnd).then((deadEndPort) => {
    const proxy = `http://127.0.0.1:${deadEndPort}`
    const network = { http_proxy: proxy, https_proxy: proxy, no_proxy: 'localhost,127.0.0.1' }
    async function start(program: string, args: string[], options?: SpawnOptions) {
      const env = { PATH: process.env.PATH, HOME: folder, TMPDIR: folder, ...network, ...options?.env }
      const child = spawn(program, args, { stdio: 'ignore', ...options, env })
      await once(child, 'spawn').catch((cause) => {
        throw new Error(`${program} did not start. .ci/run names the Debian packages to install.`, { cause })
      })
      children.unshift(child)
      return child
    }
    return LAUNCHERS[engine]({ folder, deadEndPort, start })
  })

  async function close() {
    // A driver closes its browser with the session. If the launch failed, its own error says why.
    await driver.then((send) => send('quit')).catch(() => {})
    for (const child of children) if (child.kill()) await once(child, 'exit')
    deadEnd.close()
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 })
  }
  return { driver, close }
}
