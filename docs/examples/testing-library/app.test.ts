// @vitest-environment happy-dom
import { test } from 'vitest'
import { journey } from './journey.tsx'

for (const plan of journey.everyTransition()) test(plan.title, plan.run)
