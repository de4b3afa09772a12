/** `post(route, body)` resolves to the gateway's answer, or to `{ error, retryAfterMs }` when there is none. */
export function startApp({ post, wait, ui, returnUrl }) {
  let state = ''

  async function send(route, body = {}, isNext = false) {
    const sentWith = state
    const { result, error, ...answer } = await post(route, { ...body, state })
    if (isNext && state !== sentWith) return
    if (answer.state !== undefined) {
      state = answer.state
      ui.draw(answer.snapshot)
      if (answer.next) sendLater(answer.next, state)
    } else if (isNext) sendLater({ route, body, afterMs: answer.retryAfterMs ?? 3000 }, state)
    if (error) ui.showError(error)
    if (result?.mediaToken) ui.play(result)
    return result
  }

  async function sendLater({ route, body, afterMs }, dueIn) {
    await wait(afterMs)
    if (state === dueIn) await send(route, body, true)
  }

  void (returnUrl ? send('return', { url: returnUrl }, true) : send('status', {}, true))
  return {
    signIn: (options) => send('login', options),
    pick: (providerId) => send('login', { providerId }),
    comeBack: (url) => send('return', { url }),
    cancel: () => send('cancel'),
    play: (resource) => send('play', { resource, signIn: true }),
    guide: (resources) => send('guide', { resources }),
    foreground: () => send('status', { foreground: true }),
    signOut: () => send('logout'),
  }
}
