const reset = () => Promise.reject(new TypeError('The connection was reset.'))
const withoutAuthorization = (headers) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => name.toLowerCase() !== 'authorization'))

/** What a network or a proxy may do to a request. `this` is the world, and `value` is the step's. */
const MISHAPS = {
  losesRequest: reset,
  losesAnswer: (request, forward) => forward(request).then(reset),
  dropsAuthorization: (request, forward) => forward({ ...request, headers: withoutAuthorization(request.headers) }),
  showsPage: async (_, __, status) => ({ status, headers: {}, body: '<html>No</html>' }),
  cutsAnswer: (request, forward) => forward(request).then((answer) => ({ ...answer, body: answer.body.slice(0, 9) })),
  delaysRequest(request, forward, ms) {
    this.requestsOnTheirWay++
    return this.pause(ms).then(() => (this.requestsOnTheirWay--, forward(request)))
  },
  delaysAnswer(request, forward, ms) {
    return forward(request).then((answer) => this.pause(ms).then(() => answer))
  },
}

/** The way from the device to the gateway. Its step spoils the next requests, to one route or to any. */
export function createLink(world) {
  let faults = []
  world.ownSteps.link = ({ does, value, route, times = 1 }) => void faults.push({ does, value, route, times })
  world.on('recovered', () => (faults = []))

  return (route, request, forward) => {
    if (world.isCutOff) return reset()
    const fault = faults.find((fault) => fault.times > 0 && (fault.route ?? route) === route)
    if (!fault) return forward(request)
    fault.times--
    return MISHAPS[fault.does].call(world, request, forward, fault.value)
  }
}
