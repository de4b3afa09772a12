import { serialize, type Trace } from '../trace/trace.ts'

/** A test file that does again what the trace's viewer did. JSON is an object literal as it stands. */
export const testOf = (trace: Trace): string => `import { test } from 'vitest'
import { journey } from './journey'

// prettier-ignore
const plan = journey.fromTrace(${serialize(trace)})

test(plan.title, plan.run)
`
