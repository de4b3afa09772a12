/** The code that joins an app to a running `tve-enabler inspect`, as the terminal and the page show it. */
export const snippetFor = (url: string, key: string): string[] => [
  "import { createAccessEnabler, fetchHttp } from 'tve-enabler'",
  "import { createRecorder, relay } from 'tve-enabler/recorder'",
  '',
  'const recorder = createRecorder()',
  `relay(recorder, { url: '${url}', key: '${key}' })`,
  'createAccessEnabler({ ...options, inspect: recorder.inspect, http: recorder.wrapHttp(fetchHttp()) })',
]
