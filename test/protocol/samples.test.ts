import { describe, expect, test } from 'vitest'
import { hasReference } from '../support/reference.ts'
import { replay } from './replay.ts'
import { RESULTS } from './sample-results.ts'
import { readSamples } from './samples.ts'

const SAMPLES = readSamples()
const lineOf = ({ method, path }) => `${method} ${path.split('?')[0]}`
const samplesFor = (request) => SAMPLES.filter((sample) => request.test(lineOf(sample)))

/** The sandbox makes up its own codes. */
const withoutCode = (line) => line.replace(/(\/profiles\/code)\/\w+$/, '$1')

describe.skipIf(!hasReference)("Adobe's sample answers", () => {
  test('number 73, and each has one expected result', () => {
    expect(SAMPLES).toHaveLength(73)
    const claimed = Object.values(RESULTS).flatMap(({ request, samples }) => {
      expect(samplesFor(request)).toHaveLength(Object.keys(samples).length)
      return samplesFor(request)
    })
    expect(claimed).toHaveLength(73)
    expect(new Set(claimed).size).toBe(73)
  })

  describe.each(Object.entries(RESULTS))('from %s', (endpoint, { request, samples, flows = ['redirect'] }) => {
    const cases = Object.entries(samples).map(([name, result], index) => [name, result, samplesFor(request)[index]])
    test.each(cases)('%s', async (_, result, sample) => {
      for (const flow of flows) {
        const { seen, asked } = await replay(endpoint, sample, flow)
        expect(seen, `${sample.case}, in the ${flow} flow`).toMatchObject(result[flow] ?? result)
        expect(asked.map(lineOf).map(withoutCode)).toEqual([withoutCode(lineOf(sample))])
      }
    })
  })
})
