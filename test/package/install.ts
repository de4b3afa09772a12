import { existsSync } from 'node:fs'
import { cp, mkdir, mkdtemp, readdir, realpath, rm, symlink, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { ROOT } from '../bench/bundle.ts'
import { run } from './commands.ts'

async function installInto(app, source) {
  await mkdir(app)
  await writeFile(join(app, 'package.json'), '{ "name": "app", "private": true, "type": "module" }')
  await run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source)
  return app
}

async function fromTarball(scratch) {
  await run(ROOT, 'npm', 'pack', '--pack-destination', scratch)
  const name = (await readdir(scratch)).find((entry) => entry.endsWith('.tgz'))
  return { tarball: join(scratch, name), app: await installInto(join(scratch, 'from-tarball'), join(scratch, name)) }
}

/** From a repository made of the working tree, so that both installs hold the changes that are not committed yet. */
async function fromGit(scratch) {
  const repository = join(scratch, 'repository')
  const files = await run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  for (const file of files.split('\0')) {
    if (file && existsSync(join(ROOT, file))) await cp(join(ROOT, file), join(repository, file))
  }
  const settings = ['user.name=Test', 'user.email=test@example.invalid', 'commit.gpgSign=false']
  const git = (...args) => run(repository, 'git', ...settings.flatMap((setting) => ['-c', setting]), ...args)
  await git('init')
  await git('add', '.')
  await git('commit', '--message', 'Snapshot')
  return installInto(join(scratch, 'from-git'), `git+${pathToFileURL(repository)}`)
}

/** The optional peers, where both apps find them and neither one's size counts them. */
async function linkFrameworks(scratch) {
  await mkdir(join(scratch, 'node_modules/@types'), { recursive: true })
  for (const name of ['react', 'react-dom', '@types/react', 'vue']) {
    await symlink(await realpath(join(ROOT, 'node_modules', name)), join(scratch, 'node_modules', name), 'junction')
  }
}

/** Installs the package into two empty folders, as users would. Each way builds it through the `prepare` script. */
export default async function install({ provide }) {
  const scratch = await realpath(await mkdtemp(join(tmpdir(), 'tve-enabler-package-')))
  const cleanUp = () => rm(scratch, { recursive: true, force: true })
  const installs = [fromTarball(scratch), fromGit(scratch)]
  try {
    const [{ tarball, app }, gitApp] = await Promise.all(installs)
    await linkFrameworks(scratch)
    provide('tarball', tarball)
    provide('apps', { tarball: app, git: gitApp })
    return cleanUp
  } catch (error) {
    await Promise.allSettled(installs)
    await cleanUp()
    throw error
  }
}
