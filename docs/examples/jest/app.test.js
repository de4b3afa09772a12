/** @jest-environment jsdom */
import { journey } from '../testing-library/journey.tsx'

for (const plan of journey.everyTransition()) test(plan.title, plan.run)
