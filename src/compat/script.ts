import { installAccessEnabler } from './install.ts'
import { readScriptOptions } from './script-options.ts'

installAccessEnabler(readScriptOptions())
