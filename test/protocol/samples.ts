import { readReference } from '../support/reference.ts'

/** Adobe's sample answers, each also as an exchange. Empty when there is no reference. */
export const readSamples = () =>
  (readReference('responses.json') ?? []).map((sample) => {
    // Slips in the sample requests: a trailing slash, and the requestor after the call's name.
    const path = sample.path.replace(/\/$/, '').replace(/^\/api\/v2\/(logout|sessions)\/(\w+)/, '/api/v2/$2/$1')
    return {
      ...sample,
      path,
      request: { method: sample.method, url: `https://sandbox.invalid${path}` },
      response: {
        status: sample.status,
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(sample.body),
      },
    }
  })
