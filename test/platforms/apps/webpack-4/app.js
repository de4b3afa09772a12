import 'tve-enabler/polyfills'
import { createAccessEnabler } from 'tve-enabler'

globalThis.TveEnabler = { createAccessEnabler }
