// Evaluates each line of the input in a bare V8 context, which has nothing of Node's. It keeps to Node 0.12's syntax.
var vm = require('vm')

var context = vm.createContext({
  print: function (text) {
    process.stdout.write(text + '\n')
  },
})
var lines = []

// One line a turn, so that the promises of each have settled before the next.
function evaluateNext() {
  vm.runInContext(lines[0], context)
  setImmediate(function () {
    lines.shift()
    if (lines.length) evaluateNext()
  })
}

require('readline')
  .createInterface({ input: process.stdin, terminal: false })
  .on('line', function (line) {
    if (lines.push(line) === 1) evaluateNext()
  })
