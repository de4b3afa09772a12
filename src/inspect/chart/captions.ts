/**
 * What the package's own states mean, by their id. These stand in for `description`, which would put them in each
 * app's bundle.
 */
export const CAPTIONS = new Map([
  ['authentication.starting', 'A stored login goes on where it was.'],
  ['authentication.choosingProvider', 'Is the provider known?'],
  ['authentication.showingPicker', 'The viewer picks a provider.'],
  ['authentication.creatingSession', 'The service gives a login page or a code.'],
  ['authentication.navigating', "The viewer logs in on the provider's page."],
  ['authentication.confirming', 'Back in the app. Did it work?'],
  ['authentication.awaitingSecondScreen', 'The viewer types the code on a phone.'],
  ['authentication.savingProfile', 'Too late to cancel.'],
  ['authentication.checkingProvider', 'Has the provider left the list?'],
  ['catch-up.checkingLogins', 'The viewer may have finished one.'],
  ['login-check.askingForAllProfiles', 'A profile outlasts its code.'],
  ['login-check.checkingProvider', 'The phone may have had a newer list.'],
  ['owed-logouts.locked', 'One tab at a time.'],
  ['owed-logouts.locked.askingForProfile', 'Is there anything left to end?'],
  ['resumption.awaitingLogin', 'Only if this client is running one.'],
  ['second-screen.checking', 'A code that has ended may have been used in time.'],
  ['session.locked', 'One tab at a time.'],
  ['session.locked.storing', 'A redirect may end this process.'],
  ['sign-in.settled.verifying', 'The stored expiry may be wrong.'],
  ['sign-in.settled.unverified', 'Signed in, for want of an answer.'],
  ['system.withRequestor.ready.rereading', 'The stored data may be behind.'],
])
