import { testJourneys } from './examples/journeys.ts'

testJourneys('second-screen', ['launch', 'signIn', 'pickProvider', 'codeExpires', 'goOffline', 'play', 'pickProvider'])
