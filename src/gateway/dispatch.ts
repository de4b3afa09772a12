import type { Dispatcher } from 'undici'
import { responseTooLarge } from '../../adapters/http/limit.ts'
import { MAX_RESPONSE_BYTES } from '../../machines/domain/limits.ts'
import type { HttpRequest, HttpResponse } from '../../machines/domain/platform.ts'

/** One request, with none of `fetch`'s streams and objects, which cost as much as all the rest of a play. */
export const dispatch = (
  dispatcher: Dispatcher,
  { url, method, headers, body, signal }: HttpRequest,
): Promise<HttpResponse> =>
  new Promise((resolve, reject) => {
    signal?.throwIfAborted()
    const { origin, pathname, search } = new URL(url)
    const response = { status: 0, headers: {} as Record<string, string> }
    const chunks: Buffer[] = []
    let length = 0
    let underWay: Dispatcher.DispatchController | undefined

    function abort(): void {
      underWay?.abort(signal?.reason)
      reject(signal?.reason)
    }
    signal?.addEventListener('abort', abort)

    dispatcher.dispatch(
      { origin, path: pathname + search, method, headers: { Accept: '*/*', ...headers }, body },
      {
        onRequestStart(controller) {
          underWay = controller
          if (signal?.aborted) abort()
        },
        onResponseStart(_, status, received) {
          response.status = status
          for (const [name, value] of Object.entries(received)) response.headers[name] = [value].flat().join(', ')
        },
        onResponseData(controller, chunk) {
          if ((length += chunk.length) > MAX_RESPONSE_BYTES) controller.abort(responseTooLarge())
          else chunks.push(chunk)
        },
        onResponseEnd() {
          signal?.removeEventListener('abort', abort)
          resolve({
            ...response,
            body: Buffer.concat(chunks)
              .toString()
              .replace(/^\ufeff/, ''),
          })
        },
        onResponseError(_, error) {
          signal?.removeEventListener('abort', abort)
          reject(error)
        },
      },
    )
  })
