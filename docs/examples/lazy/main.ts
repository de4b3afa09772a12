import { peekSnapshot } from 'tve-enabler/peek'
import { headline, REQUESTOR } from '../common/view.ts'

if ('baseUrl' in settings) {
  const snapshot = await peekSnapshot({ ...settings, requestorId: REQUESTOR })
  document.querySelector('main')!.dataset.status = snapshot.status
  document.querySelector('[role=status]')!.textContent = headline(snapshot)
}
// The client and its statecharts are in this second file, which takes over the page.
void import('../dom/main.ts')
