import type { HttpAdapter } from '../../machines/domain/platform.ts'
import { fetchHttp } from './fetch.ts'
import { xhrHttp } from './xhr.ts'

/**
 * Before Chromium 66, `fetch` ignores `signal`. A GET that hangs then keeps its place in the browser's cache after its
 * time-out, and each retry of it waits in line until that times out too.
 */
const fetchCannotAbort = (): boolean =>
  typeof XMLHttpRequest === 'function' &&
  typeof Request === 'function' &&
  !('signal' in new Request('http://localhost'))

/** `fetch`, or `XMLHttpRequest` where `fetch` is missing or cannot abort a request. */
export const defaultHttp = (): HttpAdapter =>
  typeof fetch !== 'function' || fetchCannotAbort() ? xhrHttp() : fetchHttp()
