// Runs under Node 6, so it keeps to that syntax. Arguments: the script-tag build, and the client's options as JSON.
/* eslint-disable @typescript-eslint/no-require-imports, no-undef */
const fs = require('fs')
const http = require('http')
const url = require('url')
const vm = require('vm')

const send = (request) =>
  new Promise((resolve, reject) => {
    const target = Object.assign(url.parse(request.url), { method: request.method, headers: request.headers })
    const outgoing = http.request(target, (response) => {
      let body = ''
      response.setEncoding('utf8').on('data', (text) => (body += text))
      response.on('end', () => resolve({ status: response.statusCode, headers: response.headers, body }))
    })
    outgoing.on('error', reject).end(request.body)
  })

global.self = global
vm.runInThisContext(fs.readFileSync(process.argv[2], 'utf8'))

const delegate = {
  displayProviderDialog: () => tv.setSelectedProvider('cablevue'),
  status: (status) => status.registrationCode && console.log('Code ' + status.registrationCode),
}
const tv = TveEnabler.createAccessEnabler(Object.assign(JSON.parse(process.argv[3]), { http: send, delegate }))
const say = (value) => console.log(value)

say('V8 ' + process.versions.v8)
tv.setRequestor('EXAMPLE')
tv.getAuthorization('news')
  .then((result) => say('Playing ' + result.resource))
  .then(() => tv.checkPreauthorizedResources(['news', 'premium']))
  .then((guide) => say('Guide ' + guide.map((entry) => entry.authorized)))
  .then(() => tv.getAuthorization('premium'))
  .catch((error) => say('Refused ' + (error instanceof TveEnabler.EntitlementError && error.code)))
  .then(() => tv.logout())
  .then(() => say('Status ' + tv.getSnapshot().status))
