import { EntitlementError } from 'tve-enabler'
import { installAccessEnabler } from 'tve-enabler/compat'
import { renderSvg } from 'tve-enabler/inspect'
import { authenticationMachine } from 'tve-enabler/machines'
import { relay } from 'tve-enabler/recorder'
import { connectAccessEnabler } from 'tve-enabler/remote'
import { parseToken } from 'tve-enabler/tokens'

Object.assign(globalThis, {
  EntitlementError,
  installAccessEnabler,
  renderSvg,
  authenticationMachine,
  parseToken,
  relay,
  connectAccessEnabler,
})
