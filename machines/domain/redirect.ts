/** Browsers lower-case the scheme and host, drop a default port and escape the path; none of that makes another URL. */
function destination(url: string): string {
  const [, origin = '', path = ''] = /^([^:/?#]+:(?:\/\/[^/?#]*)?)?([^?#]*)/.exec(url.trim()) ?? []
  const base = origin.toLowerCase().replace(/^(https:.*):443$|^(http:.*):80$/, '$1$2')
  try {
    return base + decodeURI(path).replace(/\/$/, '')
  } catch {
    return base + path.replace(/\/$/, '')
  }
}

/** Whether `url` is where a login or logout was to end. Query, fragment and a trailing slash do not count. */
export const isReturnTo = (url: string, redirectUrl: string): boolean => destination(url) === destination(redirectUrl)
