/** What can be simulated, by its flag. Each is loaded only when it is asked for. */
const SUBJECTS = {
  client: async () => (await import('./search.ts')).CLIENT,
  gateway: async () => (await import('../gateway/simulation/simulate.ts')).GATEWAY,
  compare: async () => (await import('./comparison/compare.ts')).COMPARISON,
}

export const nameOfSubject = (flags) => Object.keys(SUBJECTS).find((name) => flags[name]) ?? 'client'

export const subjectOf = (name: string) => SUBJECTS[name]()
