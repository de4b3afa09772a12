import './react-native-globals'
import * as TveEnabler from 'tve-enabler'
import * as machines from 'tve-enabler/machines'
import * as TveEnablerRecorder from 'tve-enabler/recorder'
import * as remote from 'tve-enabler/remote'
import * as tokens from 'tve-enabler/tokens'

Object.assign(globalThis, { TveEnabler, TveEnablerRecorder, machines, remote, tokens })
