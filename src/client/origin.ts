/** The origin names the stored data, so each spelling of it must give the same name. */
export const normalOrigin = (baseUrl: string): string =>
  baseUrl
    .trim()
    .replace(/^\w+:\/\/[^/]+/, (origin) => origin.toLowerCase().replace(/^(https:.*):443$/, '$1'))
    .replace(/\/+$/, '')
