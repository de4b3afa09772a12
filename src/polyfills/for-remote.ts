// A module of its own, so that it runs before any other of the remote client's script.
import { addBuiltInsForRemote } from './chromium-38.ts'

addBuiltInsForRemote()
