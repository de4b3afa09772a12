import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { run } from '../../package/commands.ts'

/** Debian's copy of Android's own `org.json`, which Android apps get from the system. */
export const ANDROID_JSON = '/usr/share/java/json-android.jar'

/** With the other tools, which a later run keeps. npm leaves a folder with such a name alone. */
const kotlinIn = (folder) => process.env.KOTLIN_PREFIX ?? join(folder, 'node_modules/.kotlin')

export async function installKotlin(folder) {
  if (existsSync(kotlinIn(folder))) return
  const fromCondaForge = ['--override-channels', '--channel', 'conda-forge', 'kotlin=2.3']
  await run(folder, 'micromamba', 'create', '--yes', '--quiet', '--prefix', kotlinIn(folder), ...fromCondaForge)
}

/** The compiler and its JVM. `folder` is the one that the set-up made. */
export function kotlin(folder) {
  const prefix = kotlinIn(folder)
  const java = join(prefix, 'bin/java')
  const library = (name) => join(prefix, 'libexec/kotlin/lib', name)
  const compile = (...args) =>
    run(folder, 'env', `JAVACMD=${java}`, join(prefix, 'libexec/kotlin/bin/kotlinc'), ...args)
  return { java, library, compile }
}
