import { activationPage } from './activation.ts'
import { connectionOf, loadSettings, reportProblem } from './server.ts'
import { focusWithin } from './ui.ts'

try {
  const connection = connectionOf('browser', await loadSettings())
  const { node } = activationPage(connection, location.href, (url) => location.assign(url))
  document.querySelector('main')!.append(node)
  focusWithin(node)
} catch (error) {
  reportProblem(error)
}
