import { testJourneys } from './examples/journeys.ts'

testJourneys('redirect', ['goOffline', 'launch', 'goOnline', 'retry', 'signIn', 'pickProvider', 'failLogin'])
