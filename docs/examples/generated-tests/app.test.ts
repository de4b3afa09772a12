// @vitest-environment happy-dom
import { afterAll, test } from 'vitest'
import { journey } from './journey.ts'

for (const plan of journey.everyTransition()) test(plan.title, plan.run)
afterAll(() => console.log(journey.coverage().report))
