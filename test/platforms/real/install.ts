import { existsSync } from 'node:fs'
import { cp, mkdir, mkdtemp, readdir, readFile, realpath, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { ROOT } from '../../bench/bundle.ts'
import { run } from '../../package/commands.ts'
import { ANDROID_JSON, installKotlin } from './kotlin.ts'

const QUIETLY = ['--prefer-offline', '--no-audit', '--no-fund', '--no-update-notifier']
const MARK = 'installed-lock.json'

const PROGRAMS = {
  jsc: 'On Debian, install libjavascriptcoregtk-4.0-bin.',
  micromamba: 'It installs Node 6 and Kotlin from conda-forge. See https://mamba.readthedocs.io for how to get it.',
}

/** Names all that the machine lacks, before the minutes that the installs take. */
function checkMachine() {
  const isOnPath = (name) => process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, name)))
  const lacks = Object.entries(PROGRAMS).flatMap(([name, how]) => (isOnPath(name) ? [] : `${name} on PATH. ${how}`))
  if (`${process.platform}-${process.arch}` !== 'linux-x64') lacks.unshift('Linux on x64, for the old engines.')
  if (!existsSync(ANDROID_JSON)) lacks.push(`${ANDROID_JSON}. On Debian, install libandroid-json-org-java.`)
  if (lacks.length) throw new Error(lacks.map((lack) => `test:platforms needs ${lack}`).join('\n'))
}

/** Takes away the apps and the package of an earlier run. Only a folder that holds the mark is known to be ours. */
async function clear(folder) {
  const names = await readdir(folder)
  if (names.length && !names.includes(MARK)) throw new Error(`PLATFORMS_FOLDER names ${folder}, which is not empty.`)
  const stale = [...names.filter((name) => name !== 'node_modules' && name !== MARK), 'node_modules/tve-enabler']
  for (const name of stale) await rm(join(folder, name), { recursive: true, force: true })
  await writeFile(join(folder, MARK), '', { flag: 'a' })
}

async function installTools(folder) {
  const [wanted, installed] = await Promise.all(
    ['package-lock.json', MARK].map((name) => readFile(join(folder, name), 'utf8')),
  )
  if (wanted === installed) return
  await run(folder, 'npm', 'ci', ...QUIETLY)
  await writeFile(join(folder, MARK), wanted)
}

function installNode6(folder) {
  const fromCondaForge = ['--override-channels', '--channel', 'conda-forge', 'nodejs=6.13.1']
  return run(folder, 'micromamba', 'create', '--yes', '--quiet', '--prefix', join(folder, 'node-6'), ...fromCondaForge)
}

/**
 * Puts the apps, their tools and the packed tarball in a folder outside the repository, where no tool can find one of
 * its packages or settings by accident. `PLATFORMS_FOLDER` names a folder that keeps the tools for the next run.
 */
export default async function install({ provide }) {
  checkMachine()
  const kept = process.env.PLATFORMS_FOLDER
  if (kept) await mkdir(kept, { recursive: true })
  const folder = await realpath(kept || (await mkdtemp(join(tmpdir(), 'tve-enabler-platforms-'))))
  const cleanUp = async () => void (kept || (await rm(folder, { recursive: true, force: true })))

  await clear(folder)
  await cp(join(ROOT, 'test/platforms/apps'), folder, { recursive: true })
  await cp(join(ROOT, 'docs/examples'), join(folder, 'examples'), { recursive: true })
  const steps = [
    installTools(folder).then(() => installKotlin(folder)),
    installNode6(folder),
    run(ROOT, 'npm', 'pack', '--pack-destination', folder),
  ]
  try {
    await Promise.all(steps)
    const tarball = (await readdir(folder)).find((name) => name.endsWith('.tgz'))
    await run(folder, 'npm', 'install', '--no-save', ...QUIETLY, `./${tarball}`)
    provide('folder', folder)
    return cleanUp
  } catch (error) {
    await Promise.allSettled(steps)
    await cleanUp()
    throw error
  }
}
