const scope = globalThis as { IS_REACT_ACT_ENVIRONMENT?: boolean }

let runs = 0
let wasOn = false

/**
 * React warns of each update outside `act` while this flag is on. The client's updates come when they come, as in
 * production, so a run turns it off, as Testing Library's `waitFor` does. Returns the function that puts it back.
 */
export function suspendActWarnings(): () => void {
  runs++
  if (scope.IS_REACT_ACT_ENVIRONMENT) {
    wasOn = true
    scope.IS_REACT_ACT_ENVIRONMENT = false
  }
  return () => {
    if (--runs > 0 || !wasOn) return
    wasOn = false
    scope.IS_REACT_ACT_ENVIRONMENT = true
  }
}
