// Runs the client in an engine that an app embeds, such as a JSContext. The host defines `postToHost(json)`, evaluates
// tve-enabler.min.js and then this file, and from then on calls `receiveFromHost(json)`.
/* global TveEnabler, postToHost */
globalThis.receiveFromHost = (function () {
  var waiting = {}
  var lastId = 0
  var tv

  function post(message) {
    postToHost(JSON.stringify(message))
  }

  /** Posts a request, and returns its id. `onAnswer` gets the host's answer, unless the request is cancelled. */
  function request(message, onAnswer) {
    message.id = ++lastId
    waiting[message.id] = onAnswer
    post(message)
    return message.id
  }

  function cancel(id) {
    if (!waiting[id]) return
    delete waiting[id]
    post({ type: 'cancel', id: id })
  }

  function ask(message, signal) {
    return new Promise(function (resolve, reject) {
      var id = request(message, function (answer) {
        if (answer.error) reject(new Error(answer.error))
        else resolve(answer.value === undefined ? null : answer.value)
      })
      if (!signal) return
      signal.addEventListener('abort', function () {
        cancel(id)
        reject(new Error('The request was aborted.'))
      })
    })
  }

  function http(sent) {
    return ask(
      { type: 'http', method: sent.method, url: sent.url, headers: sent.headers, body: sent.body },
      sent.signal
    )
  }

  var storage = {
    getItem: function (key) {
      return ask({ type: 'getItem', key: key })
    },
    setItem: function (key, value) {
      return ask({ type: 'setItem', key: key, value: value })
    },
    removeItem: function (key) {
      return ask({ type: 'removeItem', key: key })
    },
  }

  var clock = {
    now: function () {
      return Date.now()
    },
    setTimeout: function (run, ms) {
      return request({ type: 'timer', ms: ms }, function () {
        run()
      })
    },
    clearTimeout: cancel,
  }

  var handlers = {
    start: function (message) {
      tv = TveEnabler.createAccessEnabler(
        Object.assign({ http: http, storage: storage, clock: clock }, message.options)
      )
      tv.subscribe(function (snapshot) {
        post({ type: 'snapshot', snapshot: snapshot })
      })
    },
    call: function (message) {
      new Promise(function (resolve) {
        resolve(tv[message.method].apply(tv, message.args))
      }).then(
        function (value) {
          post({ type: 'result', id: message.id, value: value })
        },
        function (error) {
          // An error's message is not among the fields that are copied.
          post({ type: 'result', id: message.id, error: Object.assign({ message: error.message }, error) })
        }
      )
    },
    answer: function (message) {
      var onAnswer = waiting[message.id]
      delete waiting[message.id]
      if (onAnswer) onAnswer(message)
    },
  }

  return function (json) {
    var message = JSON.parse(json)
    handlers[message.type](message)
  }
})()
